"""The policy, on a pool in this process whose jobs end as a test says."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import sqpl
from sqpl._errors import SolverError
from sqpl._runtime.job import Failure
from sqpl._runtime.pool import Lost
from sqpl._steps.cubes import Solution, joined
from sqpl._steps.outcome import Verdict
from tests.cubes.support import Scripted, qbfs, randoms, wide
from tests.oracle import assert_right

WIDE = wide(True)._document.formula


@settings(max_examples=settings().max_examples // 2)
@given(
    qbfs,
    st.sampled_from(["auto", "auto", "search", "symbolic", "preprocess+lazy"]),
    st.booleans(),
    st.sampled_from([None, 1, 3]),
    randoms,
)
def test_whatever_stalls_or_is_lost_the_verdict_is_right(qbf, engine, certify, levels, random):
    pool = Scripted(qbf, random.randint(1, 6), engine, certify, levels, random.random() < 0.3)
    while not pool.root.is_done:
        assert pool.goes_on and pool.running
        for entry in random.sample(pool.running, min(len(pool.running), random.randint(1, 2))):
            mishaps = [Lost(), Failure("crash")] + [None] * 4 * (entry.name != "cubes/lookahead")
            is_lucky = random.random() < (0.1 if entry.name.startswith("cluster") else 0.6)
            entry.outcome = pool.result_of(entry) if is_lucky else random.choice(mishaps)
            entry.has_ended = True
        pool.run.limits.started -= random.choice([0, 5])
        pool.advance()
    verdict = joined(qbf, pool.root.facts(), certify)
    assert_right(qbf, verdict)
    assert verdict.certified == certify and not pool.running


def test_each_worker_gets_a_cube_and_the_root_half_of_a_cluster():
    pool = Scripted(WIDE, 8, root=True)
    pool.look_ahead()
    assert sorted(entry.name.split("/")[0] for entry in pool.running) == [
        *["cluster"] * 4,
        *["cubes"] * 4,
    ]
    assert {len(path) for path in pool.nodes} == {0, 1, 2}


def test_cubes_get_the_workers_that_a_named_engine_leaves_at_the_root():
    pool = Scripted(WIDE, 8, "search", root=True)
    pool.look_ahead()
    assert sorted(entry.name for entry in pool.running) == ["cluster/search"] + ["cubes/search"] * 7


def test_a_cube_that_stalls_is_split_and_its_halves_get_longer():
    pool = Scripted(WIDE, 2)
    pool.look_ahead()
    first = pool.running[0]
    pool.end(first, None)
    pool.look_ahead()
    assert "00" in pool.nodes and "10" not in pool.nodes
    assert pool.running[-1].budget > 2 * first.budget


def test_an_idle_worker_splits_a_running_cube_and_halves_cancel_their_whole():
    pool = Scripted(WIDE, 2)
    pool.look_ahead()
    slow, quick = pool.running
    pool.finish(quick)
    assert pool.running == [slow] and pool.run.limits.closed == 0.5
    pool.run.limits.started -= slow.budget
    pool.advance()
    pool.look_ahead()
    pool.finish(pool.running[-1])
    assert slow in pool.running and pool.run.limits.closed == 0.75
    pool.finish(pool.running[-1])
    assert pool.root.value is True and not pool.running


def test_a_won_branch_cancels_its_sibling():
    inner = type(WIDE)(WIDE.levels.copy(), WIDE.aig, WIDE.output)
    inner.levels[2:] = 2
    pool = Scripted(inner, 4)
    pool.look_ahead()
    pool.finish(pool.running[0])
    assert pool.run.rows["cubes/tree"]["cancelled"] == 1
    assert len(pool.running) == 2 and pool.run.limits.closed == 0.5


def test_splitting_that_always_crashes_is_given_up():
    pool = Scripted(WIDE, 1)
    while pool.goes_on:
        pool.end(pool.running[0], Failure("a defect"))
    assert pool.cubes.failures == {"cubes/lookahead": Failure("a defect")} and not pool.running


def test_a_contradiction_is_an_error_and_no_answer():
    cubes = Scripted(WIDE, 1).cubes
    true, false = ([("", Solution.of(Verdict.blank(WIDE, v, False), WIDE))] for v in (True, False))
    cubes.learn(true, "one")
    with pytest.raises(SolverError, match="one says true, but another says false"):
        cubes.learn(false, "another")


def test_an_attempt_that_has_solved_a_cube_gets_the_next():
    pairs = [[s * v, -s * (v + 7)] for v in range(1, 8) for s in (1, -1)]
    formula = sqpl.Formula([("a", range(1, 8)), ("e", range(8, 15))], pairs)._document.formula
    pool, taken, wins = Scripted(formula, 1, levels=6), [], False
    pool.look_ahead()
    while pool.running:
        [entry] = pool.running
        assert entry.name == "cubes/expansion" or not wins
        taken.append(entry.name)
        wins = entry.name == "cubes/expansion" and taken.count(entry.name) % 8
        pool.run.limits.started -= entry.budget / 2
        pool.end(entry, pool.result_of(entry) if wins else [])
        pool.look_ahead()
    assert pool.root.value and taken[0] != "cubes/expansion"
