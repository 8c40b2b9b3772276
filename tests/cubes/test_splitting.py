"""Splits as users ask for them, on this machine's cores."""

import threading
from collections import Counter

import pytest

import sqpl
from scripts.fuzzing import splits
from tests.cli.test_solve import TRUE, run
from tests.cubes.support import partly_hard, wide
from tests.hard import pigeonhole

DQBF = b"p cnf 4 2\na 1 2 0\nd 3 1 0\nd 4 2 0\n1 3 0\n2 4 0\n"


def until(condition, formula, **arguments):
    """Solve until a report meets the condition."""
    stop, reports = threading.Event(), []

    def watch(progress):
        reports.append(progress)
        if condition(progress):
            stop.set()

    result = sqpl.solve(formula, cancel=stop, progress=watch, time_limit=120, **arguments)
    assert result.reason == "cancelled"
    return result, reports


def test_random_formulas():
    tally = Counter()
    assert not any(splits.flaw(seed, tally) for seed in range(60))
    assert min(tally[kind] for kind in ("true", "false", "Pcnf", "Circuit")) > 2


@pytest.mark.parametrize("value", [True, False])
def test_forced_levels_give_one_certificate(value, cubes_alone):
    result = sqpl.solve(wide(value), split=3, certificate=True, verify=True)
    assert (result.value, result.engine) == (value, "cubes")
    assert result.stats["cubes/tree"] == {"split": 7, "solved": 8}
    assert sqpl.check(wide(value), result.certificate)


def test_progress_shows_the_share_that_is_closed_while_the_root_is_raced():
    def is_far(progress):
        is_raced = any(not name.startswith("cubes/") for name in progress.running)
        return is_raced and (progress.closed or 0) >= 0.75

    _, reports = until(is_far, partly_hard(), split=2, jobs=1)
    assert "% closed; " in str(reports[-1]) and reports[-1].closed < 1


def test_spare_cores_split_by_themselves():
    result, _ = until(lambda progress: progress.closed is not None, hard(), jobs=24)
    assert result.stats["cubes/tree"]["split"] >= 1


@pytest.mark.parametrize(
    "arguments", [{"jobs": 4}, {"jobs": 24, "split": 0}, {"jobs": 24, "engine": "search"}]
)
def test_otherwise_nothing_is_split(arguments):
    result, reports = until(lambda progress: progress.running, hard(), **arguments)
    assert not any(row.startswith("cubes") for row in result.stats)
    assert reports[-1].closed is None


def hard():
    return sqpl.Formula([], pigeonhole())


def test_the_race_still_wins_if_the_split_is_far_too_deep():
    pairs = [[s * v, -s * (v + 60)] for v in range(1, 61) for s in (1, -1)]
    formula = sqpl.Formula([("a", range(1, 61)), ("e", range(61, 121))], pairs)
    result = sqpl.solve(formula, split=60, certificate=True)
    assert result.value and sqpl.check(formula, result.certificate)


@pytest.mark.parametrize("split", [-1, 1.5, "2", True])
def test_levels_are_a_whole_number(split):
    with pytest.raises(ValueError, match="whole number from 0"):
        sqpl.solve(wide(True), split=split)


@pytest.mark.parametrize("arguments", [{"scheduler": 8786}, {"checkpoint": True}])
def test_other_types_are_refused(arguments):
    with pytest.raises(TypeError, match="must be"):
        sqpl.solve(wide(True), **arguments)


def test_what_cannot_be_split_says_so(tmp_path):
    code, _, errors = run("--split", 2, stdin=DQBF)
    assert code == 10 and "dependency sets cannot be split" in errors
    code, _, errors = run("--split", 2, "--proof", tmp_path / "proof", stdin=TRUE)
    assert code == 10 and "in one piece" in errors and (tmp_path / "proof").exists()
    code, _, errors = run("--checkpoint", tmp_path / "folder", stdin=DQBF)
    assert code == 2 and "no checkpoint" in errors and not (tmp_path / "folder").exists()
