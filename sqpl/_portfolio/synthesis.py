"""Take a specification from the user's document to small functions that meet it."""

from contextlib import closing
from dataclasses import dataclass, field, replace
from functools import partial
from math import inf
from typing import NamedTuple

import numpy as np

from sqpl._checker.synthesis import flaw_in_result
from sqpl._containers.rows import Rows
from sqpl._errors import LimitReached, SolverError
from sqpl._evidence.certificate import with_names
from sqpl._evidence.condition import condition_of, named_circuit, unmet_input
from sqpl._formats.conventions import buses_in
from sqpl._formula.aig import TRUE
from sqpl._formula.document import Document
from sqpl._formula.pcnf import Pcnf
from sqpl._portfolio.request import Request
from sqpl._portfolio.run import Run
from sqpl._portfolio.solve import verdicts
from sqpl._runtime.limits import Limits
from sqpl._runtime.race import within_limits
from sqpl._steps.functions import Functions
from sqpl._steps.outcome import Equivalent, OpenQbf, Qbf, Verdict, gates_in, size_of
from sqpl._structure.parts import Apart
from sqpl._structure.peeling import relation_of

# Of the time for making the functions small, this share may go to looking for other candidates.
# It is less for a specification below this size, where the optimizer does more with the time.
_CANDIDATE_SHARE, _SMALL_SHARE, _SMALL = 0.5, 0.2, 4000
_BLOATED = 20  # All of it may, while the best has this many times the specification's size.
_FEW_GATES = 20  # The optimizer needs no better start than this.
# Under a time limit, all of that gets at most this share of what is left. The check needs the rest.
_OPTIMIZING_SHARE = 0.4
# A pass of rewriting cannot be interrupted, so the optimizer may overrun, up to this share.
_LAST_SHARE = 0.6


@dataclass
class Synthesized:
    """`functions` is None if a limit struck first. `unmet` is an input without a solution."""

    functions: Functions | None = None
    unmet: list[int] | None = None
    engine: str | None = None
    reason: str | None = None
    rows: Rows = field(default_factory=dict)


class _Candidates(NamedTuple):
    """`engine` found the first of `verdicts`, and the others took `extra` seconds."""

    verdicts: list[Verdict]
    engine: str
    extra: float


def synthesized(
    specification: Document, request: Request, seconds: float, limits: Limits
) -> Synthesized:
    """Spend about `seconds` on the functions' size. `specification_of` gives the document."""
    run = Run(replace(request, certify=True), limits, herbrand=False)
    size = size_of(specification.formula)
    try:
        apart = run.call("gates", partial(_apart, specification.formula), size)
        words, share = _words(specification), seconds / len(apart.parts)
        raced = [_candidates(OpenQbf(part, words=words), run, share) for part in apart.parts]
        candidates = [each.verdicts for each in raced]
        engine = ", ".join(dict.fromkeys(each.engine for each in raced))
        unmet = None
        for part, own in zip(apart.parts, candidates, strict=True):
            if unmet is None and not any(map(_is_total, own)):
                search = partial(unmet_input, part, min(own, key=gates_in))
                unmet = within_limits("realizability", search, limits, run.rows)
        verdict = _smallest(apart, candidates, run, seconds - sum(each.extra for each in raced))
        functions = replace(with_names(specification, verdict), wherever_possible=True)
        if request.verify:
            check = partial(flaw_in_result, specification, functions, unmet)
            if flaw := within_limits("verification", check, limits, run.rows):
                raise SolverError(f"the result of {engine} fails its check: {flaw}")
    except LimitReached as limit:
        return Synthesized(reason=str(limit), rows=run.rows)
    return Synthesized(functions, unmet, engine, rows=run.rows)


def condition_for(specification: Document, found: Synthesized) -> Document:
    """Return the circuit over the inputs that is true where the specification can be met."""
    assert found.functions is not None
    formula, names = _analysed(specification.formula), specification.names.tolist()
    verdict = Verdict.blank(formula, True, certified=True)
    inputs, outputs = formula.owned_by(False), formula.owned_by(True)
    roots = [found.functions.outputs[names[variable]] for variable in outputs]
    copies = verdict.aig.copy_from(found.functions.aig, roots, [0, *(2 * v for v in inputs)])
    for variable, function in zip(outputs, copies, strict=True):
        verdict.functions[variable] = function
    condition = TRUE if found.unmet is None else condition_of(formula, verdict)
    opened = replace(specification, free=np.array(inputs, dtype=np.int32))
    return named_circuit(opened, verdict.aig, condition)


def _analysed(formula: Qbf) -> Qbf:
    formula = formula.cleaned() if isinstance(formula, Pcnf) else formula
    relation_of(formula)  # The formula keeps it, and takes it to the workers.
    return formula


def _apart(formula: Qbf) -> Apart:
    return Apart.of(_analysed(formula))


def _words(specification: Document) -> tuple[list[int], ...]:
    names = specification.names.tolist()
    variables = {name: variable for variable, name in enumerate(names) if isinstance(name, str)}
    buses = buses_in(variables).items()
    return tuple([variables[f"{bus}[{index}]"] for index in indices] for bus, indices in buses)


def _candidates(part: OpenQbf, run: Run, seconds: float) -> _Candidates:
    """Let the race go on after its first result, for smaller ones."""
    limits, first, fewest = run.limits, inf, inf
    size = size_of(part)
    usual = _SMALL_SHARE if size < _SMALL else _CANDIDATE_SHARE
    candidates: list[Verdict] = []
    engines = []

    def is_enough() -> bool:
        extra = limits.elapsed() - first
        allowed = min(seconds, _OPTIMIZING_SHARE * _left(limits, first))
        share = 1 if fewest > _BLOATED * size else usual
        return bool(candidates) and extra >= share * allowed

    with closing(verdicts(run, part, is_enough=is_enough)) as stream:
        for verdict, engine in stream:
            assert verdict.certified
            first, fewest = min(first, limits.elapsed()), min(fewest, gates := gates_in(verdict))
            candidates.append(verdict)
            engines.append(engine)
            run.rows[f"{engine}/candidate"] = {"gates": gates}
            if gates <= _FEW_GATES:
                break
    return _Candidates(candidates, engines[0], limits.elapsed() - first)


def _smallest(apart: Apart, candidates: list[list[Verdict]], run: Run, seconds: float) -> Verdict:
    from sqpl._optimizer.script import optimized_apart

    limits = run.limits
    left = _left(limits, limits.elapsed())
    seconds = min(seconds, _OPTIMIZING_SHARE * left)
    if seconds > 0 and any(gates_in(own[-1]) for own in candidates):
        work = partial(optimized_apart, apart, candidates, seconds, run.request.seed)
        shorter = replace(limits, seconds=limits.elapsed() + _LAST_SHARE * left)
        try:
            return within_limits("optimizer", work, shorter, run.rows)
        except LimitReached:  # The functions are right as they are.
            limits.check()
        except SolverError as error:
            limits.log(f"the functions stay as large as they were found: {error}")
    return apart.joined([min(own, key=gates_in) for own in candidates])


def _is_total(verdict: Verdict) -> bool:
    return isinstance(verdict, Equivalent) and verdict.condition == TRUE


def _left(limits: Limits, elapsed: float) -> float:
    return inf if limits.seconds is None else limits.seconds - elapsed
