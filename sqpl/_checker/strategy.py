"""Check Skolem and Herbrand functions: what they read, then whether they always win."""

from dataclasses import dataclass

import numpy as np

from sqpl._formula.aig import FALSE, TRUE, Aig
from sqpl._formula.arrays import to_vector
from sqpl._formula.document import Document
from sqpl._formula.functions import Functions
from sqpl._sat.encoder import Encoder
from sqpl._sat.solver import Sat

# Most clauses follow by propagation, where Glucose's calls are cheaper than CaDiCaL's.
_EASY_CONFLICTS = 200
_MOST_HARD_CLAUSES = 20


@dataclass(frozen=True)
class Flaw:
    """Why functions are no certificate. `counterexample` is a play of the loser that beats them."""

    reason: str
    counterexample: tuple[int, ...] | None = None


def find_flaw(document: Document, functions: Functions) -> Flaw | None:
    numbers = {name: variable for variable, name in enumerate(document.names.tolist()) if variable}
    flaw = _wrong_variables(document, functions, numbers) or _late_read(
        document, functions, numbers
    )
    if flaw:
        return flaw
    values = [FALSE] * len(document.names)
    for node, name in enumerate(functions.inputs, 1):
        values[numbers[name]] = 2 * node
    for name, literal in functions.outputs.items():
        values[numbers[name]] = literal
    # Variables of the loser that the certificate does not list are inputs all the same.
    listed = set(functions.inputs)
    opponents = document.pcnf.owned_by(not functions.value)
    unlisted = [v for v in opponents if int(document.names[v]) not in listed]
    aig = Aig(len(listed) + len(unlisted))
    values = aig.copy_from(functions.aig, values, range(0, 2 * len(listed) + 1, 2))
    for node, variable in enumerate(unlisted, len(listed) + 1):
        values[variable] = 2 * node
    game = _Game(document, aig, values, opponents)
    return game.falsified_clause() if functions.value else game.satisfied_matrix()


def _wrong_variables(
    document: Document, functions: Functions, numbers: dict[int, int]
) -> Flaw | None:
    universal = document.pcnf.universal.tolist()
    claim = "Skolem" if functions.value else "Herbrand"
    for role, names in ("input", functions.inputs), ("output", tuple(functions.outputs)):
        for name in names:
            if name not in numbers:
                return Flaw(f"{role} {name} is not a variable of the formula")
            if universal[numbers[name]] != (functions.value == (role == "input")):
                kind = "universal" if universal[numbers[name]] else "existential"
                return Flaw(f"variable {name} is {kind}, so it is no {role} of {claim} functions")
    occurs = np.zeros(len(universal), dtype=np.bool_)
    occurs[np.abs(document.pcnf.literals)] = True
    for name in document.names[occurs & (document.pcnf.universal != functions.value)].tolist():
        if name not in functions.outputs:
            return Flaw(f"variable {name} has no function")
    return None


def _late_read(document: Document, functions: Functions, numbers: dict[int, int]) -> Flaw | None:
    levels = document.pcnf.levels
    input_levels = np.array([-1, *(levels[numbers[name]] for name in functions.inputs)])
    deepest = functions.aig.highest(input_levels)
    for name, literal in functions.outputs.items():
        level = levels[numbers[name]]
        if deepest[literal >> 1] > level:
            read = to_vector(functions.aig.cone([literal]))[: len(input_levels)]
            late = functions.inputs[int(np.argmax((input_levels > level) & (read != 0))) - 1]
            return Flaw(f"the function of variable {name} reads the later variable {late}")
    return None


class _Game:
    """The matrix with `values[v]` in place of each variable v."""

    def __init__(
        self, document: Document, aig: Aig, values: list[int], opponents: list[int]
    ) -> None:
        self._document = document
        self._aig = aig
        self._values = values
        self._opponents = opponents
        self._originals = document.pcnf.clauses()
        self._clauses = [
            [values[abs(literal)] ^ (literal < 0) for literal in clause]
            for clause in self._originals
        ]

    def satisfied_matrix(self) -> Flaw | None:
        encoder = Encoder(self._aig, Sat())
        for clause in self._clauses:
            encoder.sat.add([encoder.literal(literal) for literal in clause or [FALSE]])
        if encoder.sat.solve():
            return Flaw("the functions lose: every clause is true", self._play(encoder))
        return None

    def falsified_clause(self) -> Flaw | None:
        # Lower gates first, so that each proved clause is a lemma for those above it.
        order = sorted(range(len(self._clauses)), key=lambda i: max(self._clauses[i], default=0))
        order = [index for index in order if not _is_tautology(self._clauses[index])]
        easy = Encoder(self._aig, Sat("glucose"))
        proved: list[int] = []
        hard: list[int] = []
        for index in order:
            answer = None
            if len(hard) < _MOST_HARD_CLAUSES:
                answer = self._can_be_false(easy, index, _EASY_CONFLICTS)
            if answer:
                return self._lost(easy, index)
            (hard if answer is None else proved).append(index)
        if hard:
            strong = Encoder(self._aig, Sat())
            for index in proved:
                strong.sat.add([strong.literal(literal) for literal in self._clauses[index]])
            for index in hard:
                if self._can_be_false(strong, index, None):
                    return self._lost(strong, index)
        return None

    def _can_be_false(self, encoder: Encoder, index: int, conflicts: int | None) -> bool | None:
        clause = [encoder.literal(literal) for literal in self._clauses[index]]
        negation = [-literal for literal in clause]
        sat = encoder.sat
        answer = sat.solve(negation) if conflicts is None else sat.solve_within(conflicts, negation)
        if answer is False:
            sat.add(clause)
        return answer

    def _lost(self, encoder: Encoder, index: int) -> Flaw:
        names = self._document.names
        words = [f"{'-' * (lit < 0)}{names[abs(lit)]}" for lit in self._originals[index]]
        reason = f"the functions lose: clause {index + 1} ({' '.join(words)}) is false"
        return Flaw(reason, self._play(encoder))

    def _play(self, encoder: Encoder) -> tuple[int, ...]:
        model = encoder.sat.model()
        play = []
        for variable in self._opponents:
            number = encoder.numbers[self._values[variable] >> 1]
            name = int(self._document.names[variable])
            play.append(name if number and model[number - 1] > 0 else -name)
        return tuple(play)


def _is_tautology(clause: list[int]) -> bool:
    literals = {FALSE, *clause}
    return TRUE in literals or any(literal ^ 1 in literals for literal in literals)
