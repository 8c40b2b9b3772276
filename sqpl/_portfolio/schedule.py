"""The schedule: every attempt that `auto` makes at a formula, and when.

It reads a formula's structure, never its identity. A row is one attempt:

round          It starts when its round begins: see `round_start`.
input          The formulas that it is for: see `kinds_of`.
preprocessing  Names from `PROFILES`. Each chain runs once, and all its rows share the result.
engine         An attempt whose engine does not take the preprocessed formula is left out.
weight         Its share of the cores.
budget         The seconds that it gets at most.
seed           Unless this is 0, the engine gets the formula shuffled.
settings       Those that differ from the engine's defaults. The user's switches override them.
"""

from collections.abc import Mapping
from math import inf
from typing import NamedTuple

import numpy as np

from sqpl._formula.circuit import Circuit
from sqpl._formula.dqbf import Dqbf
from sqpl._portfolio.attempt import Attempt, Stage
from sqpl._portfolio.chains import KEEP_GATES, MOSTLY_CLASSES, MOSTLY_RULES
from sqpl._steps.outcome import OpenQbf, Problem, size_of
from sqpl._structure.forms import closed
from sqpl._structure.gates import recover


class Row(NamedTuple):
    round: int
    input: str
    preprocessing: str
    engine: str
    weight: float
    budget: float = inf
    seed: int = 0
    settings: Mapping[str, object] = {}


# fmt: off
# Expand universals even where the formula grows, and all of them if it then still fits.
_GROWING = (
    ("expansion_effort", 10),
    ("expansion_gain", 1.6),
    ("expansion_growth", 10),
    ("expansion_limit", 2_000_000),
    ("full_expansion", 6_000_000),
)

_IF_IT_HELPS = (("needed_gain", 0.01),)

PROFILES = {
    #                    step            weight  settings
    "preprocess":  Stage("preprocess",   4.0),
    "negated":     Stage("preprocess",   2.0, negated=True),
    "reversible":  Stage("preprocess",   3.0, (("reversible", True),), label="reversible"),
    "light":       Stage("preprocess",   2.0, KEEP_GATES, label="light"),
    "growing":     Stage("preprocess",   3.0, _GROWING, label="growing"),
    "one-point":   Stage("substitution", 4.0, _IF_IT_HELPS, label="one-point"),
    "swept":       Stage("substitution", 2.0),
    "symbolic":    Stage("symbolic",     0.7, (("hand_over", True),)),
    "definitions": Stage("definitions",  0.4),
    "relation":    Stage("substitution", 8.0, label="relation"),
    "defined":     Stage("definitions",  2.0),
}

EXPANDING = {"refutation": False}  # Stop at a verdict, even if that leaves no Herbrand functions.
CLAUSAL = {"gates": False, "refutation": False}
REFUTING = {"expansion_gates": 0}
FROM_PROOF = {"from_proof": True}
ALONG_PATHS = {"along_paths": True}
ARBITERS = {"arbiters": True}
LEARNED_ORDER = {"dependency_learning": True}
# The diagrams of a small board fit, but not in the first turns, and reordering only slows them.
QUANTIFYING = {"rule_steps": 1_000, "class_steps": 0, "quantification_nodes": 60_000_000}

SCHEDULE = (
    #   round  input  preprocessing           engine      weight  budget seed  settings
    Row(1, "large",   "",                     "constants",   4.0),
    Row(1, "board",   "",                     "game",       12.0),
    Row(1, "clauses", "",                     "determinize", 1.5),
    Row(1, "clauses", "",                     "search",      0.8,  4),
    Row(1, "clauses", "preprocess",           "abstraction", 1.4,  inf,  0,    CLAUSAL),
    Row(1, "clauses", "preprocess",           "search",      0.7,  4),
    Row(1, "clauses", "preprocess",           "determinize", 2.0),
    Row(1, "clauses", "",                     "abstraction", 0.8,  inf,  0,    EXPANDING),
    Row(1, "clauses", "",                     "lazy",        0.6),
    Row(1, "gates",   "one-point",            "lazy",        0.6),
    Row(1, "gates",   "one-point",            "abstraction", 1.5,  inf,  0,    EXPANDING),
    # Circuits are mostly games, whose deep prefixes suit the search.
    Row(1, "circuit", "",                     "search",      2.0),
    Row(1, "circuit", "",                     "abstraction", 1.0,  inf,  0,    EXPANDING),
    Row(1, "circuit", "",                     "lazy",        0.6),
    Row(1, "circuit", "preprocess",           "abstraction", 0.9,  inf,  0,    CLAUSAL),
    Row(1, "circuit", "preprocess",           "search",      1.5),
    Row(1, "circuit", "preprocess",           "determinize", 0.5),
    Row(1, "circuit", "negated",              "abstraction", 0.9,  inf,  0,    CLAUSAL),
    Row(1, "circuit", "negated",              "search",      0.4),
    Row(1, "circuit", "negated",              "determinize", 0.5),
    Row(1, "nested",  "",                     "nested",      1.0),
    Row(1, "dqbf",    "",                     "lazy",        1.0),
    Row(1, "dqbf",    "",                     "symbolic",    1.0),
    Row(1, "dqbf",    "",                     "expansion",   1.0),
    Row(1, "dqbf",    "",                     "lazy",        0.7,  inf,  0,    ARBITERS),
    Row(1, "dqbf",    "",                     "relaxation",  0.5,  8),
    Row(1, "false dqbf", "",                  "relaxation",  0.5),
    Row(1, "false dqbf", "",                  "lazy",        1.0),
    Row(1, "false dqbf", "",                  "expansion",   1.0),
    Row(1, "open",    "",                     "symbolic",    1.0),
    Row(1, "open",    "",                     "abstraction", 1.0),
    # A specification also gets the rows of its ∀∃ formula, until that turns out false.
    Row(1, "spec",    "relation",             "lazy",        4.0),
    Row(1, "spec",    "relation",             "symbolic",    4.0,  2,    0,    ALONG_PATHS),
    Row(1, "spec",    "relation",             "repair",      1.5),
    Row(1, "spec",    "",                     "determinize", 6.0),
    Row(1, "spec",    "relation defined",     "lazy",        1.0),
    Row(1, "spec",    "relation",             "symbolic",    1.0),
    Row(1, "spec",    "relation",             "abstraction", 1.0),
    Row(1, "proof",   "",                     "search",      1.0),
    Row(1, "proof",   "",                     "lazy",        1.0),

    Row(2, "clauses", "",                     "expansion",   0.8,  1),
    Row(2, "dqbf",    "preprocess",           "symbolic",    0.5),
    Row(2, "dqbf",    "defined",              "lazy",        0.5,  inf,  0,    ARBITERS),
    Row(2, "exists",  "relation",             "symbolic",    0.4),
    Row(2, "no count", "relation",            "lazy",        0.3),
    Row(2, "no count", "",                    "determinize", 0.3),
    Row(2, "game",    "",                     "game",        0.6,  1.5),
    Row(2, "board value", "light",            "symbolic",    5.0,  3,    0,    QUANTIFYING),
    Row(2, "board functions", "light",        "symbolic",    9.0,  12,   0,    QUANTIFYING),
    # Where gates stay whole, the functions are a quarter of the size, and can still be checked.
    Row(2, "2qbf functions", "one-point",     "symbolic",    2.0,  2,    0,    MOSTLY_RULES),
    Row(2, "rules",   "reversible",           "game",        1.2,  2),
    Row(2, "gates",   "one-point preprocess", "abstraction", 1.0,  inf,  0,    CLAUSAL),
    Row(2, "clauses", "growing",              "abstraction", 1.5,  inf,  0,    CLAUSAL),
    Row(2, "clauses", "light",                "symbolic",    1.0,  inf,  0,    MOSTLY_CLASSES),
    Row(2, "clauses", "preprocess",           "symbolic",    0.7,  inf,  0,    MOSTLY_RULES),

    Row(3, "clauses", "negated",              "abstraction", 1.0,  0.5,  0,    CLAUSAL),
    Row(3, "clauses", "preprocess",           "lazy",        0.6,  4),
    Row(3, "clauses", "symbolic",             "lazy",        0.3,  4),
    Row(3, "gates",   "one-point",            "search",      0.4,  2),
    Row(3, "rules",   "",                     "game",        2.5,  16,   0,    {"guarded": True}),
    Row(3, "dqbf",    "preprocess",           "lazy",        0.5),
    Row(3, "dqbf",    "preprocess",           "expansion",   0.5),
    Row(3, "2qbf",    "definitions",          "determinize", 0.4),
    Row(3, "circuit", "one-point",            "lazy",        0.6),
    Row(3, "circuit", "",                     "symbolic",    0.6),

    # The last round is repeated for ever, with other seeds and larger budgets.
    Row(4, "qbf",     "preprocess",           "lazy",        1.0,  8,    1),
    Row(4, "qbf",     "reversible",           "abstraction", 1.0,  8,    2,    EXPANDING),
    Row(4, "qbf",     "reversible",           "search",      0.5,  4,    3,    LEARNED_ORDER),
    Row(4, "qbf",     "",                     "determinize", 0.5,  4,    4),
    Row(4, "qbf",     "",                     "lazy",        0.5,  6,    5,    {"learning": False}),
    Row(4, "qbf",     "swept",                "expansion",   0.5,  2,    9),
    Row(4, "gates",   "swept",                "lazy",        1.0,  6,    10),
    Row(4, "game",    "",                     "game",        1.0,  16,   6),
    Row(4, "rules",   "reversible",           "game",        2.0,  16,   7),
    Row(4, "gates",   "one-point growing",    "abstraction", 1.0,  8,    8,    CLAUSAL),
)

# These join when a formula is known to be false, but its Herbrand functions are still missing.
# For a true formula that lacks Skolem functions they get the negation.
REFUTATIONS = (
    Row(1, "qbf",     "reversible",  "abstraction", 1.0,  inf,  0,    {"gates": False, **REFUTING}),
    Row(1, "qbf",     "reversible",  "search",      0.5),
    Row(1, "few ∀",   "reversible",  "expansion",   4.0),
    Row(1, "many ∀",  "reversible",  "expansion",   1.0,  2.5),
    Row(1, "qbf",     "reversible",  "lazy",        1.0,  inf,  0,    FROM_PROOF),
    Row(1, "qbf",     "",            "abstraction", 1.0,  inf,  0,    REFUTING),
    Row(1, "qbf",     "",            "lazy",        1.0,  inf,  0,    FROM_PROOF),
    # A list of replies is far smaller than functions from a proof, where gates can evaluate them.
    Row(1, "defined", "",            "lazy",        8.0,  4,    0,    {"from_proof": False}),
    Row(1, "qbf",     "reversible",  "symbolic",    0.5,  inf,  0,    {"reversible": True}),
    Row(1, "gates",   "one-point",   "abstraction", 1.5,  inf,  0,    REFUTING),
    Row(1, "gates",   "one-point",   "lazy",        0.6,  inf,  0,    FROM_PROOF),
    Row(1, "qbf",     "negated",     "abstraction", 0.9,  inf,  0,    CLAUSAL),
    Row(1, "qbf",     "negated",     "search",      0.4),
    Row(1, "qbf",     "negated",     "determinize", 0.5),
)
# fmt: on

LAST_ROUND = SCHEDULE[-1].round
_CLOSED = "closed "
_STARTS = 0, 1, 14, 32
_GROWTH = 4
_MOST_GROWTHS = 20
_SEEDS_PER_ROUND = 100
_LARGE = 1_000_000
_FEW_UNIVERSALS = 6
_FEWEST_MOVES = 3
_WIDEST_MOVE = 32
_WIDEST_SQUARE = 6
_FEWEST_GATES = 0.2  # For each existential.


def round_start(number: int) -> float:
    """Return the seconds, summed over all cores, after which a round begins.

    It begins sooner if a core would be idle.
    """
    return _STARTS[min(number, LAST_ROUND) - 1] * _factor(number)


def kinds_of(formula: Problem, prove: bool, certify: bool = False) -> set[str]:
    """Return the words of the column `input` that apply."""
    if isinstance(formula, Dqbf):
        return {"false dqbf" if prove else "dqbf"}
    if isinstance(formula, OpenQbf):
        return _kinds_of_open(formula)
    if prove:
        return {"proof"}
    is_circuit = isinstance(formula, Circuit)
    moves = np.bincount(formula.levels)[1::2]  # The size of each universal block.
    is_game = len(moves) >= _FEWEST_MOVES and moves.max() <= _WIDEST_MOVE
    existentials = len(formula.owned_by(True))
    gates = 0 if isinstance(formula, Circuit) else len(recover(formula).gates.outputs)
    has_few_choices = existentials - gates <= _WIDEST_MOVE * len(moves)
    # A small last block picks a square, whose history the innermost existentials then are.
    is_board = is_game and (moves[-1] <= _WIDEST_SQUARE if is_circuit else has_few_choices)
    has_gates = gates > _FEWEST_GATES * existentials
    applies = {
        "qbf": True,
        "clauses": not is_circuit,
        "circuit": is_circuit,
        "nested": isinstance(formula, Circuit) and formula.tree,
        "2qbf": not is_circuit and formula.is_forall_exists,
        "2qbf functions": certify and has_gates and formula.is_forall_exists,
        # ∃∀∃, with only gates in the last block.
        "defined": formula.levels.max() == 2 and gates >= len(formula.block(2)),
        "large": size_of(formula) > _LARGE,
        "few ∀": moves.sum() <= _FEW_UNIVERSALS,
        "many ∀": moves.sum() > _FEW_UNIVERSALS,
        "game": is_game,
        "board": is_board,
        "board functions" if certify else "board value": is_board,
        # The state of the game is not all gates, but is held by clauses.
        "rules": is_game and not is_circuit and not has_few_choices,
        "gates": has_gates,
    }
    return {kind for kind, holds in applies.items() if holds}


def _kinds_of_open(problem: OpenQbf) -> set[str]:
    if not problem.is_specification:
        return {"open"}
    if problem.wanted == "functions":
        return {"spec", *(_CLOSED + kind for kind in kinds_of(closed(problem).formula, False))}
    # Only existentials are bound, so functions give a condition too. But that is hard to count.
    return {"open", "exists"} | ({"no count"} if problem.wanted == "condition" else set())


def kinds_if_unrealizable(kinds: set[str]) -> set[str]:
    """A specification that some input cannot meet is of no use as a ∀∃ formula."""
    return {kind for kind in kinds if not kind.startswith(_CLOSED)}


def attempts_in_round(number: int, kinds: set[str]) -> list[Attempt]:
    of_closed = {kind.removeprefix(_CLOSED) for kind in kinds if kind.startswith(_CLOSED)}
    certifying = [each for each in _attempts(number, of_closed) if each.can_certify(True)]
    return _attempts(number, kinds) + [each.on_closed() for each in certifying]


def distinct_attempts(kinds: set[str]) -> list[Attempt]:
    """Return the attempts before the last round, which mostly repeats them with seeds."""
    return [each for number in range(1, LAST_ROUND) for each in attempts_in_round(number, kinds)]


def _attempts(number: int, kinds: set[str]) -> list[Attempt]:
    rows = [row for row in SCHEDULE if row.round == min(number, LAST_ROUND) and row.input in kinds]
    seeds = _SEEDS_PER_ROUND * max(0, number - LAST_ROUND)
    return [
        _attempt(
            row._replace(round=number, budget=row.budget * _factor(number), seed=row.seed + seeds)
        )
        for row in rows
    ]


def certifying_attempts(value: bool, kinds: set[str]) -> list[Attempt]:
    attempts = [_attempt(row) for row in REFUTATIONS if row.input in kinds]
    return [attempt.on_negation() for attempt in attempts] if value else attempts


def _factor(number: int) -> int:
    return int(_GROWTH ** min(max(0, number - LAST_ROUND), _MOST_GROWTHS))


def _attempt(row: Row) -> Attempt:
    engine = Stage(row.engine, row.weight, tuple(row.settings.items()), seed=row.seed)
    stages = [PROFILES[name] for name in row.preprocessing.split()]
    return Attempt((*stages, engine), row.round, row.budget)
