"""Solve one formula in several ways, and check each answer against the others."""

import io
import shutil
import signal
import subprocess
import sys
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from random import Random

import sqpl
from scripts.fuzzing.options import lowered_thresholds, random_chain, random_stage
from sqpl._checker.answer import flaw_in_answer
from sqpl._evidence.certificate import named_functions
from sqpl._formats.conversion import Conversion
from sqpl._formula.document import Document
from sqpl._formula.pcnf import Pcnf
from sqpl._portfolio.attempt import Stage, name_of
from sqpl._portfolio.request import Request
from sqpl._portfolio.run import parts_of
from sqpl._portfolio.stages import accepts, run_stage
from sqpl._steps.outcome import Problem, Reduced, Verdict
from sqpl._steps.task import Task
from sqpl._structure.forms import clauses_of, dqbf_of

CASES_PER_FORMULA = 8
_PATIENCE = 0.06  # Seconds of CPU time. Lowered budgets make some cases hopeless.
_DEPQBF = shutil.which("depqbf")


class TooSlow(BaseException):
    pass


def flaw(text: str, seed: int, tally: Counter[str]) -> str | None:
    """Return what went wrong, if anything. The seed picks the options, whatever the formula."""
    document = sqpl.read(io.StringIO(text))._document
    values = peer_value(document)
    tally["compared with DepQBF"] += len(values)
    for case in range(CASES_PER_FORMULA):
        random = Random(seed * CASES_PER_FORMULA + case)
        task = Task(certify=random.random() < 0.75, seed=case, prove=random.random() < 0.05)
        try:
            with lowered_thresholds(random), patience():
                name, verdict = _solved(document, random, task)
                fault = _fault(document, verdict)
        except TooSlow:
            signal.setitimer(signal.ITIMER_PROF, 0)  # It may have struck during its own clean-up.
            tally["given up"] += 1
            continue
        except Exception as error:
            return f"case {case} raises {error!r}"
        tally.update(["cases", str(verdict.value).lower(), *["certificates"] * verdict.certified])
        values[f"case {case} ({name})"] = verdict.value
        if fault or len(set(values.values())) > 1:
            return f"case {case} ({name}): {fault}" if fault else f"disagreement: {values}"
    return None


def _solved(document: Document, random: Random, task: Task) -> tuple[str, Verdict]:
    formula = dqbf_of(document) or document.formula
    task = replace(task, prove=task.prove and isinstance(formula, Pcnf))
    if document.sets is not None:
        steps = [
            step for step in ("definitions", "preprocess", "expansion") if random.random() < 0.3
        ]
        steps.append(random.choice(["lazy", "symbolic"]))
        chain = [random_stage(random, step, plain=True) for step in steps]
    elif task.prove:
        chain = [random_stage(random, random.choice(["lazy", "search"]), plain=True)]
    else:
        chain = random_chain(random)
    # As for auto, the linear rules may come first.
    engine = "auto" if random.random() < 0.3 else "search"
    return name_of(tuple(chain)), _through(chain, formula, task, engine)


def _through(chain: list[Stage], formula: Problem, task: Task, engine: str = "search") -> Verdict:
    parts = parts_of(formula, Request(engine, {}, 0, 1, prove=task.prove), task)
    if isinstance(parts, Verdict):
        return parts
    verdicts = []
    for outcome in parts.parts:
        for stage in chain:
            if isinstance(outcome, Reduced) and accepts(stage, outcome.formula):
                outcome = run_stage(stage, outcome, task, {}) or outcome
        assert isinstance(outcome, Verdict)
        verdicts.append(outcome)
    return parts.joined([verdict for verdict in verdicts if not verdict.value][:1] or verdicts)


def _fault(document: Document, verdict: Verdict) -> str | None:
    has_move = verdict.value or document.sets is None
    move = verdict.first_move(document.formula) if has_move else []
    if verdict.certified:
        functions = named_functions(document, verdict)
        return flaw_in_answer(document, functions, document.spelled(move), verdict.proof)
    if not verdict.value and document.sets is not None:
        return _fault_in_refutation(document, verdict)
    if not move or document.sets is not None:
        return None
    clauses = clauses_of(document.formula).formula
    levels = clauses.levels.copy()
    levels[[abs(literal) for literal in move]] = 0
    played = Pcnf.of(levels, clauses.clauses() + [[literal] for literal in move])
    wins = _through([Stage("search")], played, Task()).value == verdict.value
    return None if wins else f"the first move {document.spelled(move)} loses"


def _fault_in_refutation(document: Document, verdict: Verdict) -> str | None:
    formula = dqbf_of(document)
    if formula is None or not isinstance(document.formula, Pcnf):
        return None
    proved = _through([Stage("lazy")], replace(formula, plays=verdict.plays), Task(prove=True))
    return "it is true" if proved.value else flaw_in_answer(document, None, [], proved.proof)


def peer_value(document: Document) -> dict[str, bool]:
    if _DEPQBF is None or document.sets is not None:
        return {}
    text = b"".join(Conversion(format="qdimacs").rendered(document))
    try:
        code = subprocess.run([_DEPQBF], input=text, capture_output=True, timeout=1).returncode
    except subprocess.TimeoutExpired:
        return {}
    return {"DepQBF": code == 10} if code in (10, 20) else {}


@contextmanager
def patience() -> Iterator[None]:
    def give_up(*_: object) -> None:
        raise TooSlow

    # Giving up can interrupt a finalizer, or leave it a half-made object.
    hook, sys.unraisablehook = sys.unraisablehook, lambda _: None
    handler = signal.signal(signal.SIGPROF, give_up)
    signal.setitimer(signal.ITIMER_PROF, _PATIENCE, _PATIENCE)  # A finalizer may swallow one.
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
        signal.signal(signal.SIGPROF, handler)
        sys.unraisablehook = hook
