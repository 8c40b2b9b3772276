"""What the PDDL reader accepts, what that means, and what it says about the rest."""

import gzip
import os
import pickle
import re
import subprocess
from pathlib import Path
from random import Random

import pytest

import sqpl
from sqpl._applications.planning import pddl
from sqpl._applications.planning.grounding import ground
from sqpl._applications.planning.planner import shortest_plan
from sqpl._applications.planning.sexpressions import DEEPEST
from sqpl._applications.planning.validation import flaw_in
from tests.cli.test_solve import SQPL, run

FILES = Path(__file__).parent / "pddl"
LAMPS, DARK = FILES / "lamps.domain.pddl", FILES / "init_and_with_oneof_then_unknown.pddl"
BOTH_OFF = ["(off a)", "(off b)"]
ANSWER = "(off a)\n(off b)\n; shortest plan: 2 steps\n"


@pytest.mark.parametrize(
    ("name", "steps"),
    [
        ("undeclared_parent_type", ["(wash t1)"]),
        ("inner_quantifier_same_name", ["(go)"]),
        ("parameter_named_twice", ["(go a)"]),
        ("forall_in_forall", ["(all)"]),
        ("equality_across_types", ["(go x y)"]),
        ("object_named_like_predicate", ["(go bomb)"]),
        ("init_and_with_oneof_then_unknown", BOTH_OFF),
        ("object_named_in_domain", BOTH_OFF),
        ("constants_after_predicates", BOTH_OFF),
    ],
)
def test_files_that_other_parsers_misread(name, steps):
    domain = FILES / f"{name}.domain.pddl"
    code, output, errors = run("plan", domain if domain.exists() else LAMPS, FILES / f"{name}.pddl")
    assert (code, output.splitlines()) == (10, [*steps, f"; shortest plan: {len(steps)} steps"])
    assert not errors


def parsed(
    action=":effect (g)",
    init="",
    goal="(g)",
    objects="a b",
    declared="(:predicates (p) (q) (g) (r ?x))",
):
    domain = f"(define (domain d)\n{declared}\n(:action go {action}))"
    problem = (
        f"(define (problem x) (:domain d)\n(:objects {objects})\n(:init {init})\n(:goal {goal}))"
    )
    return pddl.parse(domain, "domain", problem, "problem")


def plan_for(problem):
    plan = shortest_plan(ground(problem), 4, sqpl.Solver(), lambda _: None)
    if plan is None:
        return None
    steps = [action.name for action in plan]
    assert flaw_in(steps, problem) is None
    return "".join(steps)


@pytest.mark.parametrize(
    ("types", "kind", "objects", "members"),
    [
        ("t - u u - v", "v", "a - t b - u c - v d", "abc"),
        ("u - v t - u", "object", "a - t b", "ab"),
        ("t u v", "(either t v)", "a - t b - u c - v", "ac"),
        ("t - (either u v)", "v", "a - t b - u", "a"),
        ("t - u t - v", "u", "a - t b - v", "a"),
        ("t u", "u", "a - (either t u) b - t", "a"),
        ("t u", "u", "a - t a - u b - t", "a"),
        ("object t - object", "t", "a - t b - object", "a"),
        ("t u", "t", "a - u", ""),
        ("", "t", "a - t b - u", "a"),
        ("t u", "t", "a b- t c- u", "ab"),
        ("t v- u", "u", "a - t b- v c", "ab"),
        ("t u", "u", "a- (either t u) b- t", "a"),
        ("t", "t", "a- b- - t", ["a-", "b-"]),
        ("", "object", "a- b", ["a-", "b"]),
        ("t", "object", "a - t b-t - object", ["a", "b-t"]),
        ("t u", "t", "a -t b -u", "a"),
    ],
)
def test_the_objects_of_a_type(types, kind, objects, members):
    declared = f"(:types {types}) (:predicates (r ?x))"
    goal = f"(forall (?x- {kind}) (r ?x))"
    problem = parsed(":parameters (?x) :effect (r ?x)", "", goal, objects, declared)
    assert plan_for(problem) == "".join(f"(go {name})" for name in members)


@pytest.mark.parametrize(
    ("action", "init", "plan"),
    [
        (":effect (when (p) (when (q) (g)))", "(q)", None),
        (":effect (when (p) (when (q) (g)))", "(p) (q)", "(go)"),
        (":effect (forall (?x) (g))", "", "(go)"),
        (":parameters (?x) :precondition (forall (?x) (r ?x)) :effect (g)", "(r a)", None),
        (
            ":parameters (?x) :effect (when (and (exists (?x) (r ?x)) (= ?x b)) (g))",
            "(r a)",
            "(go b)",
        ),
        (":effect (forall (?x) (when (r ?x) (forall (?x) (when (= ?x b) (g)))))", "(r a)", "(go)"),
        (":effect (g) :precondition (r?x) :parameters(? x)", "(r b)", "(go b)"),
        (":precondition () :effect (and () (g))", "", "(go)"),
        (":precondition (and p ((q)) (r (a))) :effect (g)", "(p) (q) (r a)", "(go)"),
        (":precondition (or) :effect (g)", "", None),
        (":precondition (p) :effect (g)", "(and (and (oneof (p) (q))) (not (q)))", "(go)"),
        (":precondition (p) :effect (g)", "(p) (unknown (p))", "(go)"),
        (":precondition (not (p)) :effect (g)", "(unknown (p)) (not (p))", "(go)"),
        (":precondition (q) :effect (g)", "(oneof (p) (p) (q))", None),
        (":precondition (p) :effect (g)", "(oneof (p) (P))", "(go)"),
        (":precondition (q) :effect (g)", "(or (oneof (p) (q) (p)))", None),
        (":precondition (q) :effect (g)", "(oneof (and (p)) (not (not (p))) (q))", None),
        (":precondition (q) :effect (g)", "(oneof (and (p) (r a)) (and (r a) (p)) (q))", None),
        (":precondition (not (p)) :effect (g)", "(oneof (not (p)) (p))", None),
        (":precondition (p) :effect (g)", "(oneof (and (p) (q)) (and (p) (not (q))))", "(go)"),
        (":precondition (or (p) (q)) :effect (g)", "(or (oneof (p) (q)))", "(go)"),
        (":precondition (or (p) (q)) :effect (g)", "(or (not (oneof (p) (q))))", None),
    ],
)
def test_the_meaning_of_actions_and_initial_states(action, init, plan):
    assert plan_for(parsed(action, init)) == plan


def test_names_are_not_reserved_and_each_kind_has_its_own():
    declared = (
        "(:predicates (go ?go - go) (unknown ?x) (at ?x ?y)) (:constants go - go) (:types go)"
    )
    action = ":parameters (?go - go) :precondition (and (unknown 1) (at 1 go)) :effect (go ?go)"
    problem = parsed(action, "(unknown 1) (at 1 go)", "(go go)", "1 go - go", declared)
    assert (plan_for(problem), problem.warnings) == ("(go go)", ())


@pytest.mark.parametrize(
    "unused",
    [
        "(:requirements :strips :fluents :action-costs :durative-actions :derived-predicates)",
        "(:functions) (:constraints (and))",
    ],
)
def test_what_is_declared_and_never_used_does_no_harm(unused):
    problem = parsed(declared=f"{unused} (:predicates (g))", goal="(g)) (:length (:serial 1)")
    assert plan_for(problem) == "(go)"


def test_the_name_of_another_domain_gets_a_warning():
    other = DARK.read_text().replace("(:domain lamps)", "(:domain bulbs)")
    [warning] = pddl.parse(LAMPS.read_text(), "domain", other, "problem").warnings
    assert warning == "problem: line 1: the problem is for the domain bulbs, not lamps"


TYPED = "(:types t u) (:predicates (g) (r ?x - t))"


@pytest.mark.parametrize(
    ("parts", "message"),
    [
        ({"action": ":effect (h)"}, "domain: line 3: the predicate h is not declared"),
        ({"action": ":effect (r c)"}, "domain: line 3: the object c is not declared"),
        ({"action": ":effect (and (forall (?x) (g)) (r ?x))"}, "the variable ?x is not declared"),
        ({"action": ":effect (r a b)"}, "line 3: r takes 1 arguments, not 2"),
        ({"action": ":effect (when (p) (q) (g))"}, "line 3: expected (when CONDITION EFFECT)"),
        ({"action": ":effect (not (p) (q))"}, "line 3: expected (not FORMULA)"),
        ({"action": ":effect (p) (g)"}, "line 3: expected :parameters, :precondition or :effect"),
        ({"action": ":effect (p) :effect (g)"}, "line 3: the action go has :effect twice"),
        ({"action": ":effect"}, "line 3: nothing follows :effect"),
        ({"action": ":effect (or (p) (q))"}, "line 3: or in an effect is not supported"),
        ({"action": ":effect (increase (cost) 1)"}, "increase in an effect is not supported"),
        ({"action": ":effect (when (p) (oneof (q) (g)))"}, "actions must be deterministic"),
        ({"action": ":effect (probabilistic 0.5 (g))"}, "actions must be deterministic"),
        ({"action": ":precondition (oneof (p) (q))"}, "oneof in a condition is not supported"),
        ({"action": ":parameters (?x ?x)"}, "two parameters of the action go have the same name"),
        ({"action": ":parameters (?x - t)"}, "domain: line 3: the type t is not declared"),
        ({"action": ":parameters (x)"}, "line 3: expected a variable such as ?x, but found x"),
        ({"action": ") (:action go"}, "line 3: the action go is defined twice"),
        ({"declared": "(:types t - u u - t)"}, "line 2: the type u is declared below itself"),
        ({"declared": "(:predicates (g) (g ?x))"}, "line 2: the predicate g is declared twice"),
        ({"declared": "(:predicates (g) (= ?x ?y))"}, "line 2: = is built in"),
        ({"declared": "(:predicates (g) (or))"}, "line 2: or is built in"),
        ({"declared": "(:derived (g) (p))"}, "domain: line 2: :derived is not supported"),
        ({"declared": "(:requirements :open-world)"}, "line 2: :open-world is not supported"),
        ({"declared": "(:requirements :fluents) (:functions (f))"}, ":functions is not supported"),
        ({"declared": "(:constraints (always (g)))"}, ":constraints is not supported"),
        ({"declared": "(:types object - t)"}, "line 2: object is above every type"),
        ({"declared": TYPED, "objects": "a - tt"}, "problem: line 2: the type tt is not declared"),
        ({"declared": TYPED, "objects": "a- tt"}, "problem: line 2: the type tt is not declared"),
        ({"declared": TYPED, "objects": "a b-t"}, "line 2: b-t has no type, but ends like one"),
        ({"declared": TYPED, "objects": "a b t"}, "line 2: t has no type, but ends like one"),
        ({"declared": TYPED, "objects": "a,b - t"}, "line 2: found ','"),
        ({"declared": TYPED, "objects": "a \u2013 t b - u"}, "line 2: found '\u2013'"),
        ({"init": "(g) (not (g))"}, "problem: line 3: (g) is both stated and denied"),
        ({"objects": "a -"}, "problem: line 2: a type must follow the -"),
        ({"init": "(at 10 (p))"}, "problem: line 3: a timed initial literal is not supported"),
        ({"init": "(= (cost) 0)"}, "line 3: = in the initial state is not supported"),
        ({"init": "(unknown (p) (q))"}, "problem: line 3: expected (unknown FACT)"),
        ({"goal": "(p) (q)"}, "problem: line 4: expected (:goal CONDITION)"),
        ({"goal": "(p)) (:goal (q)"}, "line 4: a problem needs exactly one :goal"),
        ({"goal": "(p)) (:metric minimize (total-time)"}, "line 4: :metric is not supported"),
        ({"goal": "(p))"}, "problem: line 4: this ) closes nothing"),
        ({"goal": "(p"}, "problem: line 1: the ( of (define ...) is never closed"),
        ({"goal": "(not " * 5000}, "line 4: the parentheses are nested more than"),
        (
            {"declared": TYPED, "objects": "a - u", "init": "(r a)"},
            "problem: line 3: r takes the type t, but a has the type u",
        ),
        (
            {"declared": TYPED, "action": ":parameters (?x - u) :effect (r ?x)"},
            "domain: line 3: r takes the type t, but ?x has the type u",
        ),
    ],
)
def test_errors_have_the_file_line_and_cause(parts, message):
    with pytest.raises(sqpl.InputError, match=re.escape(message)):
        parsed(**parts)


def test_the_deepest_nesting_passes_through_every_stage():
    pairs = (DEEPEST - 4) // 2
    goal = "(or (p) (and (q) " * pairs + "(g)" + "))" * pairs
    problem = parsed(init="(oneof (p) (q))", goal=goal)
    assert plan_for(pickle.loads(pickle.dumps(problem))) == "(go)"


def test_damaged_files_are_read_or_refused_but_never_crash():
    random, refused = Random(0), 0
    texts = [
        (FILES / f"inner_quantifier_same_name{end}.pddl").read_text() for end in (".domain", "")
    ]
    for _ in range(2000):
        pair = random.choice([texts, [LAMPS.read_text(), DARK.read_text()]])
        tokens = [re.findall(r"\([^()]*\)|[()]|[^\s()]+", text) for text in pair]
        damaged = random.choice(tokens)
        others = ["", "()", "-", "?", ":", "(either)", "(not)", *damaged]
        damaged[random.randrange(len(damaged))] = random.choice(others)
        try:
            problem = pddl.parse(" ".join(tokens[0]), "domain", " ".join(tokens[1]), "problem")
        except sqpl.InputError as error:
            assert error.source and error.line
            refused += 1
        else:
            ground(problem)
            flaw_in([], problem)
    assert 0 < refused < 2000


@pytest.mark.parametrize(("encoding", "newline"), [("utf-8-sig", "\r\n"), ("latin-1", "\r")])
def test_files_as_people_save_them(encoding, newline, tmp_path):
    for path in LAMPS, DARK:
        text = f"; café (\n{path.read_text().upper()}; :the end"
        (tmp_path / path.name).write_text(text, encoding=encoding, newline=newline)
    assert run("plan", tmp_path / LAMPS.name, tmp_path / DARK.name) == (10, ANSWER, "")


def test_one_file_may_hold_both_but_two_cannot_be_swapped(tmp_path):
    both = tmp_path / "both.pddl"
    both.write_text(f'(in-package "PDDL")\n{LAMPS.read_text()}{DARK.read_text()}')
    assert run("plan", both, both) == (10, ANSWER, "")
    code, _, errors = run("plan", DARK, LAMPS)
    assert (code, f"{DARK}: line 1: no domain is defined" in errors) == (2, True)


def test_standard_input_and_devices():
    assert run("plan", "-", DARK, stdin=LAMPS.read_bytes()) == (10, ANSWER, "")
    assert run("plan", LAMPS, "-", stdin=gzip.compress(DARK.read_bytes())) == (10, ANSWER, "")
    assert run("plan", LAMPS, "/dev/stdin", stdin=DARK.read_bytes()) == (10, ANSWER, "")
    assert run("plan", LAMPS, os.devnull)[::2] == (2, "sqpl: error: /dev/null: the file is empty\n")
    code, _, errors = run("plan", LAMPS, "-", stdin=b"\n)")
    assert (code, "<stdin>: line 2: " in errors) == (2, True)


def test_pipes_of_the_shell():
    script = '"${@:3}" plan <(cat "$1") <(cat "$2")'
    done = subprocess.run(["bash", "-c", script, "-", LAMPS, DARK, *SQPL], capture_output=True)
    assert (done.returncode, done.stdout.decode(), done.stderr) == (10, ANSWER, b"")


def test_the_time_limit_holds_while_waiting_for_a_pipe(tmp_path):
    os.mkfifo(tmp_path / "silent")
    answer = run("plan", LAMPS, tmp_path / "silent", "--time-limit", 1)
    assert answer == (0, "", "sqpl: no answer: time limit\n")
