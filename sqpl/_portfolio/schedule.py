"""The schedule: every attempt that `auto` makes at a formula, and when.

A row is an attempt: a chain of steps, and the formulas that it is for. It is left out if its engine
does not take the formula that it would get. For a QBF, the prediction orders the rows and shares
out each round among them. The other tables give the order, and the seconds in the first rounds.
"""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from sqpl._formula.dqbf import Dqbf
from sqpl._portfolio import chains
from sqpl._portfolio.attempt import Attempt, can_certify, stages_of
from sqpl._portfolio.prediction import FITTED, Model
from sqpl._portfolio.request import Request
from sqpl._portfolio.steps import STEPS, settings_for
from sqpl._steps.outcome import OpenQbf, Problem, Qbf
from sqpl._steps.task import Task
from sqpl._structure.features import Features
from sqpl._structure.forms import closed


class Row(NamedTuple):
    chain: str
    slices: tuple[float, ...] = ()
    applies: Callable[[Features], bool] = lambda _: True


# fmt: off
QBF = (
    Row("search"),
    Row("lazy"),
    Row("abstraction:expanding"),
    Row("expansion"),
    Row("determinize"),
    Row("preprocess+abstraction:clausal"),
    Row("preprocess+search"),
    Row("preprocess+determinize"),
    Row("preprocess+symbolic:rules"),
    Row("symbolic"),
    Row("substitution:one-point+abstraction:expanding",         applies=Features.has_gates),
    Row("substitution:one-point+preprocess+abstraction:clausal", applies=Features.has_gates),
    Row("game",                                                 applies=Features.is_game),
    Row("game:guarded",                                         applies=Features.has_rules),
)

# The seconds of each round, and the power to which it raises the predicted chances. The likely
# winners get nearly all of two rounds. If they fail, the prediction is suspect, so all get the same
# time in the next two. Later rounds lean a little towards the engines that suit the formula.
ROUNDS = (0.25, 2), (1, 1.5), (3, 0), (5.3, 0), (12, 0.4)

# These go first. Few recorded families are of their kinds, so they are not left to the prediction.
SPECIALISTS = (
    Row("constants",                                (2,),               Features.is_large),
    # What users model is mostly such a circuit, and a few replies tend to decide it.
    Row("lazy",                                     (0.5, 0.7, 1, 2),  Features.is_shallow_circuit),
    Row("game",                                     (0.1, 0.5, 0.5, 0.5, 3), Features.is_game),
    Row("nested",                                   (0, 0.2, 0.5, 1),   lambda f: f.is_nested),
)

# From the round of the last slice on, each round adds a copy of these. It has a seed of its own,
# and any preprocessing gets more effort than that of the copy before. Each starts with that slice,
# so that all copies together never get as much time as the other attempts.
RESTARTS = (
    Row("lazy:repairing",                           (0, 0, 0.5),        lambda f: f.moves == 1),
    Row("preprocess:growing+abstraction:clausal",   (0, 0, 0, 1)),
)

# These join when a formula is known to be false, but its Herbrand functions are still missing.
# For a true formula that lacks Skolem functions they get the negation.
REFUTATIONS = (
    # A list of replies is far smaller than functions from a proof, where gates can evaluate them.
    Row("lazy",                                     (0.5, 1.5, 2, 1),   Features.is_defined),
    Row("preprocess:reversible+abstraction:clausal-refuting", (0.1, 0.3, 1, 3)),
    Row("preprocess:reversible+expansion",          (0.2, 1, 4, 8)),
    Row("abstraction:refuting",                     (0.1, 0.3, 1, 3)),
    Row("substitution:one-point+abstraction:refuting", (0.1, 0.4, 1.5, 4), Features.has_gates),
    Row("negation+preprocess+abstraction:clausal",  (0.1, 0.3, 1, 3)),
    Row("preprocess:reversible+symbolic:refuting",  (0, 0.2, 0.5, 1.5)),
)

DQBF = (
    # It gives up at once on all but safety games, and few of those yield to any other attempt.
    Row("fixpoint",                                 (1, 5, 10, 20)),
    Row("lazy",                                     (0.1, 0.3, 1, 3)),
    Row("expansion",                                (0.1, 0.3, 1, 3)),
    Row("relaxation",                               (0.05, 0.2, 0.5, 1)),
    Row("symbolic",                                 (0.1, 0.3, 1, 3)),
    Row("lazy:arbiters",                            (0.1, 0.2, 0.7, 2)),
    Row("definitions+lazy:arbiters",                (0, 0.2, 0.5, 1.5)),
)

# A specification also gets the rows of its ∀∃ formula, until that turns out false.
SYNTHESIS = (
    Row("local",                                    (2, 2, 2, 2)),  # It mostly gives up at once.
    Row("bitwise",                                  (0.6, 0.6, 0.6, 1)),
    Row("table",                                    (0.3, 0.6, 1, 1)),
    Row("substitution+lazy",                        (0.3, 3.7, 0.5, 3)),
    Row("determinize",                              (0.2, 0.5, 1, 3)),
    Row("substitution+symbolic:paths",              (0.2, 0.3, 0.5, 0.5)),
    Row("substitution+repair",                      (0.05, 0.1, 0.3, 1)),
    Row("substitution+definitions+lazy",            (0.05, 0.1, 0.2, 0.6)),
    Row("substitution+symbolic",                    (0.05, 0.1, 0.2, 0.6)),
)

# Where only existentials are bound, some rows of synthesis join these.
ELIMINATION = (
    Row("symbolic",                                 (0.1, 0.3, 1, 3)),
    Row("abstraction",                              (0.1, 0.3, 1, 3)),
)
# fmt: on

_SHORTEST_SLICE = 0.02  # Starting a worker takes half of this.
_SLIGHT = 0, 0.1, 0.3, 1  # The slices of a row that is borrowed from another table.
_EFFORT_GROWTH, _MOST_EFFORT = 4, 256
_MOST_TABULATED_BITS = 200_000_000


def attempts_at(formula: Problem, request: Request, task: Task) -> list[Attempt]:
    if request.engine != "auto":
        return chains.attempts_of(request.engine, formula)
    if isinstance(formula, Dqbf):
        fits = len(set(formula.sets)) * formula.relaxed.universal.sum() <= _MOST_TABULATED_BITS
        provers = [name for name, step in STEPS.items() if step.refutes_sets]
        attempts = _attempts(row for row in DQBF if row.chain in provers or not task.prove)
        return [each for each in attempts if fits or not STEPS[each.stages[-1].step].tabulates_sets]
    if isinstance(formula, OpenQbf):
        return _attempts_at_open(formula)
    if task.prove:
        return [Attempt(stages_of(name)) for name, step in STEPS.items() if step.proves]
    return predicted(Features.of(formula))


def predicted(features: Features, model: Model = FITTED) -> list[Attempt]:
    chances = model.chances(features)
    chains = sorted((row.chain for row in QBF if row.applies(features)), key=lambda c: -chances[c])
    columns: list[list[float]] = []
    for seconds, power in ROUNDS:
        total = sum(chances[chain] ** power for chain in chains)
        slices = [seconds * chances[chain] ** power / total for chain in chains]
        is_last = len(columns) == len(ROUNDS) - 1
        columns.append([each * (is_last or each >= _SHORTEST_SLICE) for each in slices])
    rows = [Row(chain, (*own,)) for chain, *own in zip(chains, *columns, strict=True)]
    return _attempts([*SPECIALISTS, *rows], features)


def certifying_attempts(formula: Problem, request: Request, value: bool) -> list[Attempt]:
    if request.engine != "auto":
        return chains.certifying_attempts(request.engine, value)
    attempts = _attempts(REFUTATIONS, Features.of(formula)) if isinstance(formula, Qbf) else []
    return [each.with_first(negated=each.stages[0].negated != value) for each in attempts]


def restarts_in(number: int, formula: Problem) -> list[Attempt]:
    copies = []
    due = [row for row in RESTARTS if number >= len(row.slices)]
    for attempt in _attempts(due, Features.of(formula)) if due and isinstance(formula, Qbf) else []:
        settings = attempt.stages[0].settings
        if attempt.stages[0].step == "preprocess":
            effort = min(_EFFORT_GROWTH ** (number - len(attempt.slices) + 1), _MOST_EFFORT)
            settings += (("base_steps", effort * settings_for("preprocess", {}).base_steps),)
        copy = Attempt(attempt.stages, (*[0] * (number - 1), attempt.slices[-1]))
        copies.append(copy.with_first(seed=number, settings=settings))
    return copies


def _attempts_at_open(problem: OpenQbf) -> list[Attempt]:
    if not problem.is_specification:
        return _attempts(ELIMINATION)
    if problem.wanted == "functions":
        total = predicted(Features.of(closed(problem).formula))
        usable = [each.with_first(closed=True) for each in total if can_certify(each.stages, True)]
        # Their first turns also bring other functions to choose from, so those are longer.
        usable = [Attempt(each.stages, (2 * each.slices[0], *each.slices[1:])) for each in usable]
        # Where the rows of synthesis are slow, little is often left after preprocessing.
        early = Attempt(stages_of("preprocess+abstraction:clausal"), (1.5, 0.1))
        return [*_attempts(SYNTHESIS), *usable, early.with_first(closed=True)]
    # Functions give a condition too, but one that is hard to count.
    useful = ["substitution+symbolic"]
    useful += ["substitution+lazy", "determinize"] * (problem.wanted == "condition")
    borrowed = [row._replace(slices=_SLIGHT) for row in SYNTHESIS if row.chain in useful]
    return _attempts([*ELIMINATION, *borrowed])


def _attempts(rows: Iterable[Row], features: Features | None = None) -> list[Attempt]:
    return [
        Attempt(stages_of(row.chain), row.slices)
        for row in rows
        if features is None or row.applies(features)
    ]
