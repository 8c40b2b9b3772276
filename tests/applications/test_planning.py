"""Plans against breadth-first search over belief states."""

import random
from dataclasses import replace
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import sqpl
from sqpl._applications.planning import domains, pddl
from sqpl._applications.planning.encoding import _followers
from sqpl._applications.planning.grounding import ground
from sqpl._applications.planning.model import ALWAYS, Action, Junction, Task
from sqpl._applications.planning.planner import shortest_plan
from tests.cli.test_solve import run


def holds(condition, state):
    if isinstance(condition, int):
        return (abs(condition) in state) == (condition > 0)
    return (all if condition.every else any)(holds(part, state) for part in condition.parts)


def starts(task):
    choices = product(*([(), (fact,)] for fact in task.unknown))
    return frozenset(
        state
        for state in (task.true.union(*choice) for choice in choices)
        if all(sum(holds(part, state) for part in group) == 1 for group in task.one_of)
        and all(holds(constraint, state) for constraint in task.constraints)
    )


def after(action, belief):
    if not all(holds(action.precondition, state) for state in belief):
        return None
    fired = [(s, {lit for when, lit in action.effects if holds(when, s)}) for s in belief]
    return frozenset(s - {-x for x in done} | {x for x in done if x > 0} for s, done in fired)


def distance(task, most):
    frontier = seen = {starts(task)}
    for length in range(most + 1):
        if any(all(holds(task.goal, state) for state in belief) for belief in frontier):
            return length
        frontier = {after(a, belief) for belief in frontier for a in task.actions} - seen - {None}
        seen = seen | frontier
    return None


def planned(task, most):
    plan = shortest_plan(task, most, sqpl.Solver(), lambda _: None)
    assert (None if plan is None else len(plan)) == distance(task, most)
    if plan is not None:
        belief = starts(task)
        for action in plan:
            belief = after(action, belief)
        assert all(holds(task.goal, state) for state in belief)
    return plan


def random_task(seed):
    rng = random.Random(seed)

    def literals(count, facts=range(1, 7)):
        return tuple(rng.choice([f, -f]) for f in rng.sample(facts, count))

    def condition():
        return rng.choice([ALWAYS, *literals(1), Junction(rng.random() < 0.3, literals(2))])

    actions = tuple(
        Action(str(n), condition(), tuple((condition(), *literals(1)) for _ in range(3)))
        for n in range(rng.randint(5, 10))
    )
    unknown = range(1, 5)
    groups = tuple(literals(rng.randint(1, 3), unknown) for _ in range(rng.randint(0, 2)))
    constraints = (Junction(False, literals(2, unknown)),) * rng.randint(0, 1)
    goal = Junction(True, literals(rng.randint(2, 3)))
    task = Task(actions, goal, frozenset({5}), frozenset(unknown), groups, constraints)
    # Most goals are what a random walk makes certain, so that there is a plan of some length.
    belief = starts(task)
    for action in rng.choices(actions, k=8):
        belief = after(action, belief) or belief
    certain = [x for x in range(-6, 7) if x and all(holds(x, state) for state in belief)]
    return replace(task, goal=Junction(True, tuple(certain))) if seed % 4 else task


@settings(max_examples=settings().max_examples // 3)
@given(st.integers(0, 2**32).map(random_task))
def test_random_tasks(task):
    if starts(task):
        planned(task, 6)
    else:
        with pytest.raises(sqpl.InputError, match="no initial state"):
            planned(task, 6)


@given(st.integers(0, 2**32).map(random_task))
def test_only_actions_that_commute_are_ordered(task):
    states = starts(Task((), ALWAYS, frozenset(), frozenset(range(1, 7))))
    actions = tuple(replace(action, effects=action.effects[:1]) for action in task.actions[:4])
    for first, followers in zip(actions, _followers(actions), strict=True):
        for second in [action for index, action in enumerate(actions) if index not in followers]:
            for state in states:
                ends = {
                    (middle := after(one, [state])) and after(other, middle)
                    for one, other in ((first, second), (second, first))
                }
                assert len(ends) == 1


def grounded(domain, problem):
    return ground(pddl.parse(domain, "domain", problem, "problem"))


@pytest.mark.parametrize(("packages", "toilets", "length"), [(5, None, 5), (3, 1, 5), (4, 2, 6)])
def test_bomb(packages, toilets, length):
    assert len(planned(grounded(*domains.bomb(packages, toilets)), 10)) == length


@pytest.mark.parametrize("seed", range(3))
def test_dungeon(seed):
    assert "(enter)" in [action.name for action in planned(grounded(*domains.dungeon(3, seed)), 10)]


DOORS = """; Untyped, in capitals, and without requirements.
(DEFINE (DOMAIN DOORS) (:CONSTANTS HALL)
  (:PREDICATES (AT ?X) (LINK ?X ?Y) (OPEN ?X) (LIT))
  (:ACTION LIGHT :EFFECT (LIT))
  (:ACTION UNLOCK :PARAMETERS (?X) :PRECONDITION (AND (LIT) (NOT (= ?X HALL))) :EFFECT (OPEN ?X))
  (:ACTION WALK :PARAMETERS (?X ?Y) :PRECONDITION (LINK ?X ?Y)
    :EFFECT (WHEN (AND (AT ?X) (OPEN ?X)) (AND (AT ?Y) (NOT (AT ?X))))))
"""
LOST = """(define (problem lost) (:domain doors) (:objects a b)
  (:init (and (link a b) (link b hall) (unknown (at a)) (unknown (at b)) (unknown (open b))
              (oneof (at a) (at b)) (or (open a) (not (at a)))))
  (:goal (forall (?x) (imply (at ?x) (= ?x hall)))))
"""


def plan_command(folder, domain, problem, *flags):
    (folder / "d.pddl").write_text(domain.replace("\n", "\r\n"), encoding="utf-8-sig")
    (folder / "p.pddl").write_text(problem)
    return run("plan", folder / "d.pddl", folder / "p.pddl", *flags)


def test_the_command(tmp_path):
    code, output, _ = plan_command(tmp_path, DOORS, LOST)
    *steps, summary = output.splitlines()
    assert (code, summary, steps[-1]) == (10, "; shortest plan: 4 steps", "(walk b hall)")
    assert sorted(steps[:-1]) == ["(light)", "(unlock b)", "(walk a b)"]
    assert plan_command(tmp_path, DOORS, LOST, "--max-steps", 3)[0] == 20
    code, _, errors = plan_command(tmp_path, DOORS, LOST.replace("(link a b)", "(lnk a b)"))
    assert (code, "p.pddl: line 2: " in errors) == (2, True)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("(:CONSTANTS", "(:functions (fuel)) (:CONSTANTS", "line 2: :functions is not supp"),
        (":ACTION LIGHT", ":durative-action light", "line 4: :durative-action is not supp"),
        (":EFFECT (LIT)", ":effect (oneof (lit) (not (lit)))", "line 4: oneof in a domain is not"),
        (":EFFECT (LIT)", ":observe (lit)", "line 4: :observe is not supported"),
        (":EFFECT (OPEN ?X)", ":effect (open ?z)", "domain: line 5: "),
        (":EFFECT (LIT)", ":effect (assign (lit) (at hall))", "line 4: assign in an effect"),
        ("(AT ?X))))))", "", "domain: line 7: "),
    ],
)
def test_what_cannot_be_planned_is_named(old, new, message):
    with pytest.raises(sqpl.InputError, match=message):
        grounded(DOORS.replace(old, new), LOST)


@pytest.mark.parametrize(
    ("effect", "start", "length"),
    [
        ("(when (q) (g))", "(not (p)) (oneof (p) (q))", 1),
        ("(when (q) (g))", "(oneof (p) (q))", None),
        ("(when (p) (forall (?x) (and (r ?x) (g))))", "(q)", None),
        ("(when (p) (forall (?x) (and (r ?x) (g))))", "(p)", 1),
        ("(and (g) (not (g)))", "", 1),
    ],
)
def test_what_the_parser_could_lose(effect, start, length):
    domain = f"(define (domain d) (:predicates (p) (q) (g) (r ?x)) (:action a :effect {effect}))"
    problem = f"(define (problem x) (:domain d) (:objects o) (:init {start}) (:goal (g)))"
    plan = planned(grounded(domain, problem), 2)
    assert (plan and len(plan)) == length
