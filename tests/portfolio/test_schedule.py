"""Rounds, shared stages, and chains that the user names."""

import time
from dataclasses import replace
from types import SimpleNamespace
from unittest.mock import patch

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import sqpl
from sqpl._api.requests import SIMPLIFIERS
from sqpl._applications.families import ladder, qparity
from sqpl._cli.stats import print_stats
from sqpl._portfolio import prediction, rounds, schedule, stages
from sqpl._portfolio.attempt import Stage, can_certify, stages_of
from sqpl._portfolio.request import Request
from sqpl._portfolio.stages import run_stage
from sqpl._runtime import local
from sqpl._runtime.race import Race
from sqpl._steps.outcome import Verdict
from sqpl._steps.preparation import prepared
from sqpl._steps.task import Task
from sqpl._structure.features import Features
from tests.cli.test_solve import run
from tests.hard import pigeonhole
from tests.oracle import assert_right, truth
from tests.portfolio.test_solve import public
from tests.schedules import When, attempt, entered, only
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
    chains = {"preprocess+symbolic:rules", "preprocess:light+symbolic"}
    profiles = {"preprocess", "preprocess:light"}
    assert result.engine in chains
    assert profiles < steps_that_ran(result) <= profiles | chains


@pytest.mark.parametrize("chain", ["preprocess", "search+lazy", "auto+search", "+search", ""])
def test_what_is_no_chain(chain):
    with pytest.raises(ValueError, match="unknown engine"):
        sqpl.solve(ladder(2), engine=chain)


def hard():
    return sqpl.Formula([], pigeonhole(11))


def scripted(monkeypatch, **steps):
    """Let the workers of these steps call a function of the task and the stage's true work."""

    def run(stage, start, task, choices):
        def work():
            return run_stage(stage, start, task, choices)

        return steps[stage.step](task, work) if stage.step in steps else work()

    monkeypatch.setattr(stages, "run_stage", run)
    monkeypatch.setattr(local, "can_fork", lambda: True)


def forever(*_):
    time.sleep(600)


def test_idle_cores_get_new_attempts_and_no_stage_runs_twice():
    with entered() as names:
        result = sqpl.solve(hard(), jobs=24, split=0, cancel=When(lambda: len(names) >= 24))
    assert result.reason == "cancelled"
    assert any("#" in name for name in names)
    assert len(set(names)) == len(names)


def test_attempts_take_turns_by_their_slices_and_are_paused_in_between(monkeypatch):
    scripted(monkeypatch, search=forever, lazy=forever, game=forever)
    turns, advance = [], Race.advance

    def noted(race):
        advance(race)
        [entry] = race._running
        if turns[-1:] != [(entry.name, entry.worker.pid)]:
            turns.append((entry.name, entry.worker.pid))
        entry.unpaid = 1 / 16  # Each tick counts alike, however busy the machine is.

    monkeypatch.setattr(Race, "advance", noted)
    listed = attempt("search", (0.25,)), attempt("lazy", (0, 0.25)), attempt("game", (0.25, 0, 1))
    with only(*listed):
        sqpl.solve(hard(), jobs=1, cancel=When(lambda: len(turns) == 7))
    names = ["search", "game", "search", "lazy", "search", "lazy", "game"]
    assert [name for name, _ in turns] == names and len(set(turns)) == 3


def test_an_attempt_that_only_lacks_its_functions_gets_most_of_the_time(monkeypatch):
    def decided(task, _):
        with task.building_functions(True), task.building_functions(True):
            forever()

    scripted(monkeypatch, search=forever, game=decided)
    ticks, advance = [], Race.advance

    def noted(race):
        advance(race)
        [entry] = race._running
        if ticks or entry.worker.posted:
            ticks.append(entry.name)
        entry.unpaid = 1 / 16 if ticks else 0

    monkeypatch.setattr(Race, "advance", noted)
    with only(attempt("game", (1 / 16,)), attempt("search", (1 / 16,))):
        stop = When(lambda: "search" in ticks)
        sqpl.solve(hard(), certificate=True, jobs=1, time_limit=60, cancel=stop)
    assert ticks.index("search") == 16


def test_later_rounds_restart_with_other_seeds_and_more_preprocessing():
    formula = hard()._document.formula
    earlier, later = (schedule.restarts_in(number, formula) for number in (5, 6))
    assert earlier and not schedule.restarts_in(1, formula)
    for old, new in zip(earlier, later, strict=True):
        assert old.stages[0].seed != new.stages[0].seed
        assert (
            old.stages[0].settings_with({}).base_steps < new.stages[0].settings_with({}).base_steps
        )
        assert new.slice_in(5) == 0 < new.slice_in(6) < old.slice_in(6)
    copies = [each for number in range(1, 13) for each in schedule.restarts_in(number, formula)]
    others = schedule.predicted(Features.of(formula))
    assert sum(each.slice_in(12) for each in copies) < sum(each.slice_in(12) for each in others)


def test_every_row_has_settings_that_its_steps_take():
    tables = [table for table in vars(schedule).values() if isinstance(table, tuple)]
    rows = [row for table in tables for row in table if isinstance(row, schedule.Row)]
    assert {row.chain for row in schedule.QBF} == prediction.FITTED.coefficients.keys()
    assert all(stage.settings_with({}) for row in rows for stage in stages_of(row.chain))
    assert all(row.slices[-1] > 0 for row in rows if row not in schedule.QBF)
    assert all(can_certify(stages_of(row.chain), False) for row in schedule.REFUTATIONS)


@pytest.mark.parametrize("value", [False, True])
def test_what_is_to_certify_a_verdict_can(value):
    attempts = schedule.certifying_attempts(
        hard()._document.formula, Request("auto", {}, 0, 1), value
    )
    assert attempts and all(can_certify(each.stages, value) for each in attempts)


def test_stats_begin_with_plain_lines(tmp_path):
    qparity(100).write(tmp_path / "formula")
    first, second, third, *_ = run(tmp_path / "formula", "--stats")[2].splitlines()
    assert first.startswith("c The answer: decided by ")
    assert "over 1 universals in 1 block and " in second and third.startswith("c The time: ")


def test_stats_name_what_was_closest_to_an_answer(capsys):
    left = {"a/left": {"universals": 9, "size": 5}, "b/left": {"universals": 2, "size": 70}}
    print_stats({"b/total": {"seconds": 1.0}, **left}, None, 2)
    assert "Closest to an answer: b, which left 2 universals" in capsys.readouterr().err


def test_a_formula_that_has_become_propositional_gets_one_engine():
    with only("preprocess+search", "preprocess+lazy", "preprocess+determinize"):
        result = sqpl.solve(sqpl.Formula([], pigeonhole(8)), jobs=3, split=0)
    wanted = {"preprocess", "preprocess+abstraction:clausal"}
    assert (result.value, steps_that_ran(result)) == (False, wanted)


@pytest.mark.parametrize(("other", "engines"), [("growing", 1), ("reversible", 2)])
def test_profiles_that_give_the_same_clauses_and_evidence_share_their_engine(other, engines):
    def are_preprocessed():
        return set(ended) >= {"preprocess", f"preprocess:{other}"}

    ended, end = [], Race._end
    noting = patch.object(Race, "_end", lambda *given: ended.append(given[1].name) or end(*given))
    with only("preprocess+search", f"preprocess:{other}+search"), entered() as names, noting:
        sqpl.solve(hard(), jobs=2, cancel=When(are_preprocessed))
    assert sum("+" in name for name in names) == engines


def test_rounds_are_not_repeated_when_every_attempt_crashes(caplog):
    broken = patch("sqpl._portfolio.stages.run_stage", side_effect=KeyError("a defect"))
    with broken, patch.object(local, "can_fork"), pytest.raises(sqpl.SolverError) as raised:
        sqpl.solve(sqpl.Formula([], pigeonhole(8)), jobs=3)
    assert "a defect" in str(raised.value) and "#6" not in str(raised.value)
    assert not caplog.text


def test_a_crash_is_reported_even_if_another_attempt_wins(monkeypatch, caplog):
    scripted(monkeypatch, search=lambda *_: {}["a defect"])
    with only("search", "lazy"):
        assert sqpl.solve(sqpl.Formula([], pigeonhole(8)), jobs=1).value is False
    [record] = caplog.records
    assert record.levelname == "WARNING" and "search crashed" in record.message
    assert "a defect" in record.message


def test_verdicts_that_disagree_stop_the_run(monkeypatch):
    scripted(monkeypatch, search=lambda _, work: replace(work(), value=True, certified=False))
    with only("search", "lazy"), pytest.raises(sqpl.SolverError) as raised:
        sqpl.solve(sqpl.Formula([], pigeonhole(8)), jobs=1, certificate=True)
    assert "search says true, but lazy says false" in str(raised.value)


def test_what_did_not_fit_into_memory_comes_back_with_another_seed(monkeypatch):
    def run(stage, start, task, choices):
        if stage.step == "lazy":
            forever()
        if not stage.seed:
            raise MemoryError
        return run_stage(stage, start, task, choices)

    monkeypatch.setattr(stages, "run_stage", run)
    monkeypatch.setattr(local, "can_fork", lambda: True)
    with only(attempt("search", (0.05,)), attempt("lazy", (0.05,))):
        result = sqpl.solve(sqpl.Formula([], pigeonhole(8)), jobs=1, time_limit=100)
    assert result.value is False and result.engine.startswith("search#")


def test_plays_reach_only_the_other_attempts_at_the_same_formula(monkeypatch):
    def telling(play):
        def tell(task, work):
            while (heard := task.plays.swap(play)) is None:
                time.sleep(0.001)
            task.stats.set("heard", play=heard[0])
            return work()

        return tell

    scripted(monkeypatch, search=telling([1]), lazy=telling([2]), game=telling([3]))
    listed = [attempt(chain, (0.05,)) for chain in ("preprocess:light+lazy", "search", "lazy")]
    with only(*listed), patch.object(rounds, "_SAT", Stage("game")):
        result = sqpl.solve(sqpl.Formula([], pigeonhole(8)), jobs=1, time_limit=100)
    assert result.stats[f"{result.engine}/heard"] == {
        "play": {"search": 2, "lazy": 1}[result.engine]
    }


@given(
    formulas() | circuits(),
    st.sampled_from(["lazy", "abstraction", "expansion"]),
    st.randoms(use_true_random=True),
)
def test_any_plays_of_others_are_sound(formula, step, random):
    outcome = prepared(formula, True)
    if not isinstance(outcome, Verdict):
        universals = outcome.formula.owned_by(False)
        plays = SimpleNamespace(swap=lambda _: [v for v in universals if random.random() < 0.5])
        outcome = run_stage(Stage(step), outcome, Task(True, plays=plays), {})
    assert_right(formula, outcome)


@given(formulas() | circuits(), st.booleans())
def test_the_step_that_tries_constants(formula, certify):
    outcome = prepared(formula, certify)
    if not isinstance(outcome, Verdict):
        outcome = run_stage(Stage("constants"), outcome, Task(certify), {})
    if outcome is not None:
        assert_right(formula, outcome)
