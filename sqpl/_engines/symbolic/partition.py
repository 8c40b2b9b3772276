"""The classes of one dependency set: cubes on each of which the set's choices are constant."""

from dataclasses import dataclass, field

from sqpl._engines.symbolic.bdd.forest import bits_of
from sqpl._sat.polarity import PolarityEncoder


@dataclass(eq=False)
class Class:
    """The points that are as `values` on `mask`. Its first sample in `points` sets its choices.

    In the verifier, `leaf` makes the cube imply `inside`, and that makes the choices their `picks`.
    """

    mask: int
    values: int
    inside: int
    picks: list[int]
    leaf: int = 0
    points: list[int] = field(default_factory=list)


class Partition:
    """In the `ground` solver each sampled point has `copies` of the choices. Each literal in `ties`
    makes those of one point equal to those of its class's first point.
    """

    def __init__(
        self,
        mask: int,
        choices: list[int],
        universals: list[int],
        ground: PolarityEncoder,
        verifier: PolarityEncoder,
    ) -> None:
        self.mask = mask
        self.choices = choices
        self.copies: dict[int, list[int]] = {}
        self.ties: dict[int, int] = {}
        self._universals = universals
        self._ground = ground
        self._verifier = verifier
        self.classes = [self._new_class(0, 0)]

    def copies_at(self, point: int) -> list[int]:
        point &= self.mask
        if point not in self.copies:
            self.copies[point] = [self._ground.space.new_input(0) >> 1 for _ in self.choices]
            self._join(self._class_of(point), point)
        return self.copies[point]

    def cut(self, point: int) -> None:
        """Part a point from the first of its class, taking few others along."""
        old = self._class_of(point)
        bit = 1 << max(
            bits_of(point ^ old.points[0]),
            key=lambda bit: sum((point ^ other) >> bit & 1 for other in old.points),
        )
        new = self._new_class(old.mask | bit, old.values | point & bit)
        self.classes.append(new)
        self._verifier.sat.add([-old.leaf])
        old.mask, old.values = new.mask, new.values ^ bit
        self._make_leaf(old)
        moved = sorted((p for p in old.points if not (p ^ point) & bit), key=lambda p: p != point)
        old.points = [other for other in old.points if (other ^ point) & bit]
        for other in moved:
            self._ground.sat.add([-self.ties.pop(other)])
            self._join(new, other)

    def values(self, model: list[int], point: int) -> list[int]:
        """Return 0 or 1 for each choice at a sampled point, in a model of the ground solver."""
        return values_in(model, self._ground, self.copies[point])

    def assumptions(self, model: list[int]) -> list[int]:
        """Return what makes the verifier play the model's choices."""
        literals = []
        for each in self.classes:
            pairs = zip(each.picks, self.values(model, each.points[0]), strict=True)
            literals += [each.leaf, *(pick if value else -pick for pick, value in pairs)]
        return literals

    def _class_of(self, point: int) -> Class:
        return next(each for each in self.classes if point & each.mask == each.values)

    def _join(self, joined: Class, point: int) -> None:
        joined.points.append(point)
        if len(joined.points) > 1:
            ground = self._ground
            tie = self.ties[point] = ground.sat.new_variable()
            for own, first in zip(self.copies[point], self.copies[joined.points[0]], strict=True):
                own, first = ground.number(2 * own), ground.number(2 * first)
                ground.sat.add_all([[-tie, -own, first], [-tie, own, -first]])

    def _new_class(self, mask: int, values: int) -> Class:
        sat = self._verifier.sat
        numbers = [self._verifier.number(2 * choice) for choice in self.choices]
        picks = [sat.new_variable() for _ in numbers] if self.mask else numbers
        new = Class(mask, values, sat.new_variable(), picks)
        for number, pick in zip(numbers, picks, strict=True):
            if pick != number:
                sat.add_all([[-new.inside, -pick, number], [-new.inside, pick, -number]])
        self._make_leaf(new)
        return new

    def _make_leaf(self, leaf: Class) -> None:
        leaf.leaf = self._verifier.sat.new_variable()
        outside = [
            self._verifier.number(2 * self._universals[bit] + (leaf.values >> bit & 1))
            for bit in bits_of(leaf.mask)
        ]
        self._verifier.sat.add([-leaf.leaf, *outside, leaf.inside])


def values_in(model: list[int], encoder: PolarityEncoder, inputs: list[int]) -> list[int]:
    numbers = encoder.numbers
    return [int(node in numbers and model[numbers[node] - 1] > 0) for node in inputs]
