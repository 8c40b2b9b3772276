"""Find a shortest sequence of actions that reaches the goal from every possible initial state.

Exits with 10 if there is a plan, 20 if none is short enough, 0 at a limit, and 2 on bad input.
"""

import argparse

import sqpl
from sqpl._api.limits import Limits
from sqpl._applications.planning import pddl
from sqpl._applications.planning.grounding import ground
from sqpl._applications.planning.planner import shortest_plan
from sqpl._applications.planning.validation import flaw_in
from sqpl._cli.inputs import read_text
from sqpl._cli.limits import add_limits, run_whole, whole_number
from sqpl._cli.output import complain


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("domain", metavar="DOMAIN", help="a PDDL domain, or - for standard input")
    add(
        "problem",
        metavar="PROBLEM",
        help="a PDDL problem, with unknown, oneof or or in :init, or -",
    )
    add("--max-steps", type=whole_number, default=200, metavar="N", help="(default: 200)")
    add_limits(parser)


def run(arguments: argparse.Namespace) -> int:
    return run_whole(arguments, "planning", _planned)


def _planned(arguments: argparse.Namespace, limits: Limits) -> tuple[int, list[str]]:
    def tell(steps: int) -> None:
        limits.tell({"planning": {"steps": steps}})

    domain, (text, source) = read_text(arguments.domain), read_text(arguments.problem)
    problem = pddl.parse(*domain, text, source)
    for warning in problem.warnings:
        complain(f"warning: {warning}")
    solver = sqpl.Solver(jobs=arguments.jobs)
    try:
        plan = shortest_plan(ground(problem), arguments.max_steps, solver, tell)
    except sqpl.InputError as error:
        raise sqpl.InputError(error.cause, source) from None
    if plan is None:
        return 20, [f"; no plan has at most {arguments.max_steps} steps"]
    steps = [action.name for action in plan]
    if flaw := flaw_in(steps, problem):
        raise sqpl.SolverError(f"the plan that was found is not valid: {flaw}")
    return 10, [*steps, f"; shortest plan: {len(steps)} steps"]
