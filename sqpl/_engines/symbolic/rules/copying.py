"""Expansion of one block of universals, with a copy for each case that the scenarios tell apart.

Rule: take the variables that see some of the block and are linked by clauses. Each value of the
block leaves of their scenarios a tuple of cofactors, its *case*. Replace their clauses by a copy
for each case, over variables that do not see the block. A case needs no copy if another one has
every clause wherever it has.

Soundness: each variable takes the value of its copy in the case at hand, or in the larger one. It
may then read more of the block than it saw, so this needs a prefix.

Source: Biere, "Resolve and Expand" (SAT 2004), has one copy for each value of one universal.
"""

from collections import Counter

from sqpl._bdd.forest import Diagram
from sqpl._containers.arrays import Ints, grown, to_ints, to_vector
from sqpl._engines.symbolic.store import SymbolicClauses

Case = tuple[int, ...]

_MOST_CASES = 1_024
_MOST_COFACTORS = 400_000
_CASES_PER_COPY = 6
_STEPS_PER_COFACTOR = 200
_STEPS_PER_LITERAL = 25


class Copying:
    """A copy has its original's rank. `ranks` is replaced when the store gets more variables."""

    def __init__(self, store: SymbolicClauses, ranks: Ints) -> None:
        self.store = store
        self.ranks = ranks
        self._unused = len(store.dependencies)

    def apply(self, block: int, room: float) -> bool:
        """Expand the block wherever that fits, adding at most `room` literals in all."""
        store, plans = self.store, []
        inner = [variable for variable in store.variables() if store.seen_by(variable) & block]
        store.scenarios.steps += 2 * len(store.dependencies)
        for part in sorted(store.parts(inner), key=len):
            store.scenarios.steps += _STEPS_PER_LITERAL * len(part)
            sizes: Counter[int] = Counter()
            for clause in part:
                sizes[store.scenario[clause]] += store.size[clause]
            most = min(_MOST_CASES, _CASES_PER_COPY * (2 + room / sizes.total()))
            cases = self._cases(list(sizes), block, most)
            cases = self._largest(cases, list(sizes.values()), room + sizes.total())
            if cases:
                room -= sum(_size(case, list(sizes.values())) for case in cases) - sizes.total()
                plans.append((part, list(sizes), cases))
        if plans:
            self._expand(block, plans)
        return bool(plans)

    def _cases(self, given: list[int], block: int, most: float) -> dict[Case, Diagram]:
        """Return each case with the values of the block that give it, or nothing if too many."""
        scenarios, forest = self.store.scenarios, self.store.scenarios.forest
        cases, work, read = {tuple(given): forest.true}, 0, 0
        for scenario in given:
            read |= scenarios.reads[scenario >> 1]
        for bit in forest.top_down(read & block):
            work += 2 * len(cases) * len(given)
            if len(cases) > most or work > _MOST_COFACTORS:
                return {}
            distinct, before, cases = set().union(*cases), cases, {}
            scenarios.steps += _STEPS_PER_COFACTOR * (len(distinct) + len(before))
            scenarios.steps += 4 * len(before) * len(given)
            for value in False, True:
                cofactors = {each: scenarios.cofactor(each, bit, value) for each in distinct}
                for old, where in before.items():
                    case = tuple(map(cofactors.__getitem__, old))
                    cases[case] = cases.get(case, forest.false) | where & forest.atom(bit, value)
        return cases

    def _largest(
        self, cases: dict[Case, Diagram], sizes: list[int], room: float
    ) -> dict[Case, Diagram]:
        """Merge each case into one that contains it. Return nothing if the rest do not fit."""
        scenarios = self.store.scenarios
        kept: dict[Case, Diagram] = {}
        for case in sorted(cases, key=lambda case: (case.count(0), -case.count(1))):
            scenarios.steps += 10 * len(kept) + 4 * len(case)
            larger = next((k for k in kept if all(map(scenarios.within, case, k))), None)
            if larger:
                kept[larger] |= cases[case]
                continue
            kept[case] = cases[case]
            room -= _size(case, sizes)
            if room < 0:
                return {}
        return kept

    def _expand(
        self, block: int, plans: list[tuple[list[int], list[int], dict[Case, Diagram]]]
    ) -> None:
        store, sets = self.store, self.store.sets
        dependencies = to_ints(to_vector(store.dependencies))
        copies = []
        for part, given, cases in plans:
            places = {scenario: place for place, scenario in enumerate(given)}
            clauses = [
                (store.literals_of(c), places[store.scenario[c]], store.reason[c]) for c in part
            ]
            variables = {literal >> 1 for literals, _, _ in clauses for literal in literals}
            inner = sorted(variable for variable in variables if store.seen_by(variable) & block)
            needed = self._unused + len(inner) * (len(cases) - 1)
            if needed > len(dependencies):
                dependencies = grown(dependencies, needed + needed // 4)
                self.ranks = grown(self.ranks, len(dependencies))
            for variable in inner:
                dependencies[variable] = sets.number(store.seen_by(variable) & ~block)
            for number, (case, where) in enumerate(cases.items()):
                names: dict[int, int] = {}  # The first case keeps the variables that there are.
                for variable in inner if number else ():
                    for sign in range(2):
                        old, new = 2 * variable + sign, 2 * self._unused + sign
                        names[old] = new
                        if store.certify:
                            store.trail.force(old, where, (new ^ 1,))
                    dependencies[self._unused] = dependencies[variable]
                    self.ranks[self._unused] = self.ranks[variable]
                    self._unused += 1
                copies.append((clauses, case, names))
                if store.trail.listener:
                    olds = tuple(2 * variable for variable in inner)
                    found = (tuple(map(names.get, olds)), olds) if number else (olds,)
                    kind = "copied" if number else "kept"
                    store.trail.listener(kind, store.scenarios.number(where, block), *found)
            for clause in part:
                store.change(clause, 0)
        store.set_dependencies(dependencies)
        for clauses, case, names in copies:
            for literals, place, reason in clauses:
                if case[place]:
                    store.add(map(names.get, literals, literals), case[place], reason)
                    store.scenarios.steps += _STEPS_PER_LITERAL


def _size(case: Case, sizes: list[int]) -> int:
    return sum(size for scenario, size in zip(case, sizes, strict=True) if scenario)
