"""Find a shortest sequence of actions that reaches the goal from every possible initial state.

Exits with 10 if there is a plan, 20 if none is short enough, 0 at a limit, and 2 on bad input.
"""

import argparse

import sqpl
from sqpl._applications.planning import pddl
from sqpl._applications.planning.grounding import ground
from sqpl._applications.planning.planner import shortest_plan
from sqpl._cli.inputs import read_text
from sqpl._cli.limits import add_limits, whole_number
from sqpl._cli.supervision import Tell, supervised


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("domain", metavar="DOMAIN", help="a PDDL domain")
    add("problem", metavar="PROBLEM", help="a PDDL problem, with unknown, oneof or or in :init")
    add("--max-steps", type=whole_number, default=200, metavar="N", help="(default: 200)")
    add_limits(parser)


def run(arguments: argparse.Namespace) -> int:
    return supervised(arguments, "planning", _planned)


def _planned(arguments: argparse.Namespace, tell: Tell) -> tuple[int, list[str]]:
    domain, problem = arguments.domain, arguments.problem
    parsed = pddl.parse(read_text(domain), domain, read_text(problem), problem)
    solver = sqpl.Solver(jobs=arguments.jobs)
    try:
        plan = shortest_plan(ground(parsed), arguments.max_steps, solver, lambda n: tell(steps=n))
    except sqpl.InputError as error:
        raise sqpl.InputError(error.cause, problem) from None
    if plan is None:
        return 20, [f"; no plan has at most {arguments.max_steps} steps"]
    return 10, [*(action.name for action in plan), f"; shortest plan: {len(plan)} steps"]
