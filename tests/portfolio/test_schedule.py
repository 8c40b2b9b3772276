"""Rounds, shared stages, and chains that the user names."""

from unittest.mock import patch

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import sqpl
from sqpl._applications.families import ladder, qparity
from sqpl._portfolio import schedule
from sqpl._portfolio.attempt import Stage
from sqpl._portfolio.chains import SIMPLIFIERS
from sqpl._portfolio.stages import run_stage
from sqpl._runtime import local
from sqpl._runtime.race import Race
from sqpl._steps.outcome import Verdict
from sqpl._steps.preparation import prepared
from sqpl._steps.task import Task
from tests.cli.test_solve import run
from tests.hard import pigeonhole
from tests.oracle import assert_right, truth
from tests.portfolio.test_solve import public
from tests.strategies import circuits, formulas

CHAINS = st.builds(
    lambda before, engine: "+".join([*before, engine]),
    st.lists(st.sampled_from(["negation", *SIMPLIFIERS]), max_size=3),
    st.sampled_from(["symbolic", "search", "lazy", "abstraction", "nested"]),
)


@settings(max_examples=settings().max_examples // 2)
@given(formulas(), CHAINS)
def test_any_chain_agrees_with_brute_force_and_certifies(pcnf, chain):
    result = sqpl.solve(public(pcnf), engine=chain, verify=True)
    assert result.value == truth(pcnf) == truth(pcnf, result.assignment)


@given(formulas() | circuits(), st.booleans(), st.booleans(), st.integers(1, 1000))
def test_a_shuffled_formula_gives_functions_for_the_original(formula, certify, negated, seed):
    outcome = prepared(formula, certify)
    if not isinstance(outcome, Verdict):
        outcome = run_stage(Stage("search", negated=negated, seed=seed), outcome, Task(certify), {})
    assert_right(formula, outcome)


def steps_that_ran(result):
    return {row.removesuffix("/total") for row in result.stats if row.endswith("/total")}


def test_a_chain_runs_just_its_steps():
    result = sqpl.solve(sqpl.Formula([], pigeonhole(8)), engine="preprocess+lazy", jobs=4)
    assert result.engine == "preprocess+lazy"
    assert steps_that_ran(result) == {"preprocess", "preprocess+lazy"}


def test_two_profiles_race_before_the_symbolic_engine():
    result = sqpl.solve(sqpl.Formula([], pigeonhole(8)), engine="preprocess+symbolic", jobs=4)
    profiles = {"preprocess", "preprocess:light"}
    assert result.engine.removesuffix("+symbolic") in profiles
    assert profiles < steps_that_ran(result) <= profiles | {f"{p}+symbolic" for p in profiles}


@pytest.mark.parametrize("chain", ["preprocess", "search+lazy", "auto+search", "+search", ""])
def test_what_is_no_chain(chain):
    with pytest.raises(ValueError, match="unknown engine"):
        sqpl.solve(ladder(2), engine=chain)


def test_idle_cores_get_new_attempts_and_no_stage_runs_twice():
    names, enter = [], Race.enter

    def noted(race, entry):
        names.append(entry.name)
        enter(race, entry)

    class Enough:
        def is_set(self):
            return len(names) >= 24

    with patch.object(Race, "enter", noted):
        result = sqpl.solve(sqpl.Formula([], pigeonhole(11)), jobs=24, split=0, cancel=Enough())
    assert result.reason == "cancelled"
    assert any(f"round {schedule.LAST_ROUND + 1}" in row for row in result.stats)
    assert len(set(names)) == len(names)


def test_later_rounds_have_larger_budgets_and_other_seeds():
    last, later = (schedule.attempts_in_round(schedule.LAST_ROUND + n, {"qbf"}) for n in (0, 1))
    assert last and not {each.stages for each in last} & {each.stages for each in later}
    assert all(new.budget > old.budget for old, new in zip(last, later, strict=True))


def test_every_row_has_settings_that_its_steps_take():
    kinds = {row.input for row in schedule.SCHEDULE}
    attempts = schedule.certifying_attempts(False, kinds)
    assert all(attempt.can_certify(False) for attempt in attempts)
    for number in range(1, schedule.LAST_ROUND + 1):
        attempts += schedule.attempts_in_round(number, kinds)
    assert all(stage.settings_with({}) for attempt in attempts for stage in attempt.stages)


def test_stats_show_the_schedule(tmp_path):
    qparity(100).write(tmp_path / "formula")
    errors = run(tmp_path / "formula", "--stats")[2]
    assert "c round  weight  budget  seed  attempt\n" in errors
    assert "4 s     0  preprocess+search\n" in errors


def test_a_formula_that_has_become_propositional_gets_one_engine():
    rows = [row for row in schedule.SCHEDULE if (row.round, row.preprocessing) == (1, "preprocess")]
    with patch.object(schedule, "SCHEDULE", rows):
        result = sqpl.solve(sqpl.Formula([], pigeonhole(8)), jobs=3)
    ran = {row.removesuffix("/total") for row in result.stats if row.endswith("/total")}
    assert (result.value, ran) == (False, {"preprocess", "preprocess+abstraction"})


def test_profiles_that_give_the_same_clauses_share_their_engine():
    rows = [schedule.Row(1, "qbf", name, "search", 1.0) for name in ("preprocess", "growing")]
    names, enter = [], Race.enter

    def noted(race, entry):
        names.append(entry.name)
        enter(race, entry)

    with patch.object(schedule, "SCHEDULE", rows), patch.object(Race, "enter", noted):
        result = sqpl.solve(sqpl.Formula([], pigeonhole(8)), jobs=2)
    assert result.value is False
    assert sum(name.endswith("+search") for name in names) == 1


def test_rounds_are_not_repeated_when_every_attempt_crashes():
    broken = patch("sqpl._portfolio.stages.run_stage", side_effect=KeyError("a defect"))
    with broken, patch.object(local, "can_fork"), pytest.raises(sqpl.SolverError) as raised:
        sqpl.solve(sqpl.Formula([], pigeonhole(8)), jobs=3)
    assert "a defect" in str(raised.value)
    assert f"seed {2 * schedule._SEEDS_PER_ROUND + 2}" not in str(raised.value)


@given(formulas() | circuits(), st.booleans())
def test_the_step_that_tries_constants(formula, certify):
    outcome = prepared(formula, certify)
    if not isinstance(outcome, Verdict):
        outcome = run_stage(Stage("constants"), outcome, Task(certify), {})
    if outcome is not None:
        assert_right(formula, outcome)
