"""Solve one formula through the whole race, with its workers, and check each answer.

The short search in the calling process is switched off, since it would decide nearly every case.
The attempts run in a different order each time, so that all of them come to win.
"""

import io
import time
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import fields, replace
from random import Random
from unittest.mock import patch

import sqpl
from scripts.fuzzing.cases import peer_value
from sqpl._portfolio import run, schedule
from sqpl._portfolio.attempt import Attempt
from sqpl._portfolio.steps import settings_for
from sqpl._runtime import local

CASES_PER_FORMULA = 4
_SECONDS = 5
_LARGE_CERTIFICATE = 2_000
_LONGEST_SLICE = 0.3


def flaw(text: str, seed: int, tally: Counter[str]) -> str | None:
    """Return what went wrong, if anything. Only a case that a worker decides counts."""
    formula = sqpl.read(io.StringIO(text))
    values = peer_value(formula._document)
    tally["compared with DepQBF"] += len(values)
    for case in range(CASES_PER_FORMULA):
        random = Random(seed * CASES_PER_FORMULA + case)
        try:
            with _shuffled_race(random):
                jobs = random.choice([1, 1, 1, 2])
                result = sqpl.solve(
                    formula, certificate=True, jobs=jobs, seed=case, time_limit=_SECONDS
                )
        except Exception as error:
            return f"case {case} raises {error!r}"
        if crashed := [row for row, figures in result.stats.items() if "crashed" in figures]:
            return f"case {case}: {crashed} crashed"
        if result.value is None:
            tally["given up"] += 1
            continue
        values[f"case {case} ({result.engine})"] = result.value
        if len(set(values.values())) > 1:
            return f"disagreement: {values}"
        finding = _checked(formula, result)
        if finding.valid is None:
            tally["check given up"] += 1
            continue
        if not finding:
            return f"case {case} ({result.engine}): {finding.reason}"
        raced = any(row.endswith("/total") for row in result.stats)
        if result.engine == "preparation" or not raced:
            tally["decided before the race"] += 1
            break
        if result.certificate is None:
            tally["without a certificate"] += 1
            continue
        tally.update(["cases", str(result.value).lower()])
        tally["by " + ("independent parts" if "," in result.engine else result.engine)] += 1
    return None


class _Deadline:
    """Serves for `cancel`. A timer's thread would send every worker through the server."""

    def __init__(self) -> None:
        self._end = time.monotonic() + _SECONDS

    def is_set(self) -> bool:
        return time.monotonic() > self._end


def _checked(formula: sqpl.Formula, result: sqpl.Result) -> sqpl.Check:
    if result.certificate is None:
        excused = result.reason == "time limit" or (formula._document.sets and not result.value)
        return sqpl.Check(valid=bool(excused), reason=f"no certificate: {result.reason}")
    if result.certificate.value != result.value:
        return sqpl.Check(valid=False, reason="the certificate is for the other verdict")
    is_large = result.certificate.size > _LARGE_CERTIFICATE
    return sqpl.check(formula, result.certificate, cancel=_Deadline() if is_large else None)


@contextmanager
def _shuffled_race(random: Random) -> Iterator[None]:
    # At full strength, preprocessing leaves nothing of a small formula for the engines.
    names = [field.name for field in fields(settings_for("preprocess", {}))]
    off = [(name, 0) for name in names if name.endswith("_effort") and random.random() < 0.6]
    weak = random.choice([(), *[(*off, ("rounds", 1), ("sat_literals", 0))] * 3])

    def changed(attempt: Attempt) -> Attempt:
        stages = tuple(
            replace(stage, settings=stage.settings + weak * (stage.step == "preprocess"))
            for stage in attempt.stages
        )
        return Attempt(stages, (_LONGEST_SLICE * random.random() + 0.01,))

    def shuffled(listing: Callable[..., list[Attempt]]) -> Callable[..., list[Attempt]]:
        return lambda *given: sorted(map(changed, listing(*given)), key=lambda _: random.random())

    with ExitStack() as stack:
        for owner, name, values in (
            (run, "_SEARCHED", [0]),
            (run, "_SMALL", [0, *[run._SMALL] * 9]),
            (run, "_FEWEST_CLAUSES", [1, 100]),
            (schedule, "attempts_at", [shuffled(schedule.attempts_at)]),
            (schedule, "certifying_attempts", [shuffled(schedule.certifying_attempts)]),
            (local, "can_fork", [*[local.can_fork] * 9, bool]),
        ):
            stack.enter_context(patch.object(owner, name, random.choice(values)))
        yield
