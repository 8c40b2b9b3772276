"""Which rule runs when (§6), and the elimination loop of Algorithm 1.

A rule that acts on part of a scenario cuts gates into pieces that no rule finds again. So the rules
first run *gently*, and only then in full. Elimination may grow the formula by a slack, which is
raised whenever all rules have stalled. Once that is of little use, the innermost block is expanded,
and the rules go on with its copies.
"""

import math
from dataclasses import dataclass

import numpy as np

from sqpl._bdd.forest import OverBudget
from sqpl._containers.arrays import Ints, to_vector
from sqpl._engines.symbolic.ground import ground_size, log_ground_size
from sqpl._engines.symbolic.grounding import seen_by_any
from sqpl._engines.symbolic.rounds import Rounds
from sqpl._engines.symbolic.rules.copying import Copying
from sqpl._engines.symbolic.settings import Settings
from sqpl._engines.symbolic.store import SymbolicClauses
from sqpl._steps.task import Stats

_STEPS_PER_NODE = 50
_STEPS_PER_COPIED_LITERAL = 50
_FEW_LITERALS = 2_000
_MANY_LITERALS = 80_000
_FIRST_SLACK = 4
_GENTLE_SLACK = 16
_LAST_SLACK = 1 << 20
_PROGRESS = 0.9
_LOG_WORTH_OF_UNIVERSAL = 0.05
_LOG_GAIN = 3  # By which the copies of the last block must be smaller than the ground formula.
_FEWEST_TO_COLLECT = 50_000
_UNLIMITED = 1 << 62


@dataclass
class Layout:
    """What the rules know of a formula beyond its clauses.

    `outermost` is the outermost block, if that is universal and its refuting values are wanted.
    The `blocks` of universals, outermost first, may be expanded, which adds to the `ranks`.
    Turns start with the gentle rules until those have once stalled.
    """

    ranks: Ints
    outermost: int
    blocks: list[int]
    is_gentle: bool = True


class Simplifier:
    """One turn of the rules. With `grow`, they may pass through larger formulas."""

    def __init__(
        self, store: SymbolicClauses, layout: Layout, settings: Settings, stats: Stats, grow: bool
    ) -> None:
        self._store = store
        self._layout = layout
        self._settings = settings
        self._stats = stats
        self._grow = grow
        self._ground = self._largest_ground = self._milestone = math.inf
        self._best = math.inf, math.inf
        self._fewest = store.literals
        self._scenarios_kept = self._patience = 0
        self._last_step = _UNLIMITED
        self._copying = Copying(store, layout.ranks)
        self._rounds = self._new_rounds(
            settings.gentle() if grow and layout.is_gentle else settings
        )

    def shrink(self, largest_ground: float, steps: int) -> bool:
        """Go on until the formula is small enough to expand, or `steps` pass without progress.

        Leave the smallest formula seen. Return whether more steps would be of no use.
        """
        store, settings, scenarios = self._store, self._settings, self._store.scenarios
        self._largest_ground = largest_ground
        store.checkpoint()
        has_stalled, worth = True, 0.0
        try:
            is_small = self._look()
            worth = min(settings.most_steps, self._ground * settings.steps_per_ground_literal)
            self._patience = steps
            if self._ground == math.inf:  # Progress takes longer to show in a large formula.
                self._patience *= 1 + store.literals // _MANY_LITERALS
            self._last_step = scenarios.steps + int(min(settings.longest_turn * steps, worth))
            self._give_steps()
            with scenarios.forest.capped(min(settings.most_nodes, steps // _STEPS_PER_NODE)):
                is_small = is_small or self._simplify()
        except OverBudget:
            is_small, has_stalled = False, steps >= worth
            self._stats.add("rules", **{"over budget": 1})
        except BaseException:
            store.release()
            raise
        finally:
            scenarios.allowance = _UNLIMITED
            self._layout.ranks = self._copying.ranks
            self._rounds.report()
        if is_small:
            store.release()
        else:
            store.rollback()
        return has_stalled

    def _new_rounds(self, settings: Settings) -> Rounds:
        ranks, outermost = self._copying.ranks, self._layout.outermost
        return Rounds(self._store, ranks, outermost, settings, self._stats)

    def _renew_rounds(self, settings: Settings) -> None:
        self._rounds.report()
        self._rounds = self._new_rounds(settings)

    def _give_steps(self) -> None:
        scenarios = self._store.scenarios
        scenarios.allowance = min(scenarios.steps + self._patience, self._last_step)

    def _simplify(self) -> bool:
        """Return whether the formula became small."""
        self._rounds.cheap.settle()
        if self._look() or (self._grow and self._copy(0) and self._look()):
            return True
        if not self._grow:
            return self._run(0)
        if self._layout.is_gentle:
            if self._run(_GENTLE_SLACK):
                return True
            self._layout.is_gentle = False
            self._store.rollback()
            self._store.checkpoint()
            self._give_steps()
            self._renew_rounds(self._settings)
        return self._run(_LAST_SLACK)

    def _run(self, last_slack: int) -> bool:
        store, settings = self._store, self._settings
        slack, has_copied = 0, False
        while True:
            self._fewest = min(self._fewest, store.literals)
            most = int(settings.growth * self._fewest + settings.growth_allowance)
            goes_on = self._rounds.run(slack, most)
            if self._look():
                return True
            if goes_on:
                continue
            if has_copied or slack == _GENTLE_SLACK:
                # Copies are large at first. Go on only while the rules shrink them again.
                has_shrunk = store.literals <= 2 * self._fewest + _FEW_LITERALS
                has_copied = has_shrunk and self._copy(self._patience // _STEPS_PER_COPIED_LITERAL)
            if has_copied:
                slack = 0
            elif slack >= last_slack or (slack > _GENTLE_SLACK and self._rounds.are_spent()):
                return False
            else:
                slack = max(2 * slack, _FIRST_SLACK)

    def _copy(self, room: float) -> bool:
        """Expand the innermost block. The last one gets room for a part of the ground formula."""
        store, seen = self._store, seen_by_any(self._store)
        blocks = [block for block in self._layout.blocks if block & seen]
        if blocks and not seen & ~blocks[-1]:
            log = min(log_ground_size(store) - _LOG_GAIN, math.log2(self._settings.most_copied))
            room = max(room, 2**log)
        with self._stats.timed("copying"):
            if not blocks or room <= 0 or not self._copying.apply(blocks[-1], room):
                return False
        self._stats.add("copying", applied=1)
        self._give_steps()
        # There are new variables, and a rule that had ceased to help may shrink the copies.
        self._renew_rounds(self._rounds.settings)
        self._rounds.cheap.settle()
        return True

    def _log_weight(self) -> float:
        """Count literals and nodes. To be rid of a universal is worth a few more of them."""
        store = self._store
        held = np.unique(to_vector(store.scenario)[: store.slots]).tolist()
        nodes = sum(map(store.scenarios.size, held))
        weight = store.literals + nodes / self._settings.nodes_per_literal
        return math.log2(weight) + _LOG_WORTH_OF_UNIVERSAL * seen_by_any(store).bit_count()

    def _look(self) -> bool:
        """Remember the formula if it is the smallest yet. Return whether to expand it at once."""
        store, settings = self._store, self._settings
        self._stats.set("progress", clauses=store.clauses, literals=store.literals)
        self._ground = ground_size(store, self._largest_ground)
        if self._ground <= max(settings.small_ground, settings.small_ratio * store.literals):
            return True
        if store.literals < _PROGRESS * self._milestone:
            self._milestone = store.literals
            self._give_steps()
        size = self._ground, self._log_weight()
        is_best = size <= self._best
        if is_best:
            self._best = size
            store.release()
        if (
            store.used > 3 * store.literals + _FEWEST_TO_COLLECT
            and self._rounds.cheap.has_settled()
        ):
            store.collect_garbage()
        if is_best:
            store.checkpoint()
        if store.scenarios.count() > 2 * self._scenarios_kept + _FEWEST_TO_COLLECT:
            store.collect_scenarios()
            self._scenarios_kept = store.scenarios.count()
        return False
