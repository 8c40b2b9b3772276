"""Instantiate a parsed problem's actions, and keep those that could ever apply."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product
from typing import Any

from sqpl import InputError
from sqpl._applications.planning.model import ALWAYS, NEVER, Action, Condition, Task, junction

Atom = tuple[str, ...]
# An object's name for each of the parser's parameters and quantified variables.
Binding = dict[Any, str]


def ground(problem: Any) -> Task:
    if problem.timed_effects:
        raise InputError("a timed initial literal is not supported")
    return _reachable(_Grounder(problem).task())


class _Grounder:
    def __init__(self, problem: Any) -> None:
        self._problem = problem
        self._numbers: dict[Atom, int] = {}
        values = problem.explicit_initial_values.items()
        self._true = {self._atom(fact, {}) for fact, value in values if value.is_true()}
        hidden = (atom for node in problem.hidden_fluents for atom in self._atoms_below(node))
        self._unknown = set(hidden) - self._true
        effects = (effect for action in problem.actions for effect in action.effects)
        self._changing = {effect.fluent.fluent().name for effect in effects}

    def task(self) -> Task:
        problem = self._problem
        actions = tuple(action for schema in problem.actions for action in self._actions(schema))
        goal = junction(True, (self._condition(goal, {}) for goal in problem.goals))
        one_of, any_of = (
            tuple(tuple(self._condition(node, {}) for node in group) for group in groups)
            for groups in (problem.oneof_constraints, problem.or_constraints)
        )
        # The parser writes (unknown p) as (or p (not p)).
        binding = [g for g in any_of if not any(isinstance(c, int) and -c in g for c in g)]
        true, unknown = (
            frozenset(self._numbers[atom] for atom in atoms if atom in self._numbers)
            for atoms in (self._true, self._unknown)
        )
        return Task(
            actions, goal, true, unknown, one_of, tuple(junction(False, g) for g in binding)
        )

    def _actions(self, schema: Any) -> Iterator[Action]:
        parameters = schema.parameters
        partial: list[Binding] = [{}]
        while partial:
            binding = partial.pop()
            complete = len(binding) == len(parameters)
            needs = (self._condition(node, binding) for node in schema.preconditions)
            precondition = junction(True, needs)
            if precondition == NEVER:
                continue
            if complete:
                name = " ".join([schema.name, *binding.values()])
                yield Action(f"({name})", precondition, tuple(self._effects(schema, binding)))
            else:
                partial += reversed(list(self._extended(binding, [parameters[len(binding)]])))

    def _effects(self, schema: Any, outer: Binding) -> Iterator[tuple[Condition, int]]:
        for effect in schema.effects:
            if not effect.value.is_bool_constant():
                raise InputError(f"assign, in the action {schema.name}, is not supported")
            for binding in self._extended(outer, effect.forall):
                when = self._condition(effect.condition, binding)
                if when != NEVER:
                    fact = self._number(self._atom(effect.fluent, binding))
                    yield when, fact if effect.value.is_true() else -fact

    def _extended(self, binding: Binding, variables: Any) -> Iterator[Binding]:
        ranges = [[item.name for item in self._problem.objects(v.type)] for v in variables]
        for names in product(*ranges):
            yield binding | dict(zip(variables, names, strict=True))

    def _condition(self, node: Any, binding: Binding, sign: bool = True) -> Condition:
        """Return the node, or without `sign` its negation. What is not bound yet may be true."""
        if node.is_not():
            return self._condition(node.arg(0), binding, not sign)
        if node.is_and() or node.is_or():
            parts = (self._condition(part, binding, sign) for part in node.args)
            return junction(node.is_and() == sign, parts)
        if node.is_implies():
            premise = self._condition(node.arg(0), binding, not sign)
            return junction(not sign, [premise, self._condition(node.arg(1), binding, sign)])
        if node.is_forall() or node.is_exists():
            bindings = self._extended(binding, node.variables())
            parts = (self._condition(node.arg(0), inner, sign) for inner in bindings)
            return junction(node.is_forall() == sign, parts)
        if node.is_bool_constant():
            return ALWAYS if node.is_true() == sign else NEVER
        if not (node.is_fluent_exp() or node.is_equals()):
            raise InputError(f"{node} is not supported")
        try:
            atom = self._atom(node, binding)
        except KeyError:
            return ALWAYS
        if node.is_equals():
            return ALWAYS if (atom[1] == atom[2]) == sign else NEVER
        if atom[0] not in self._changing and atom not in self._unknown:
            return ALWAYS if (atom in self._true) == sign else NEVER
        return self._number(atom) if sign else -self._number(atom)

    def _atom(self, node: Any, binding: Binding) -> Atom:
        words = ["=" if node.is_equals() else node.fluent().name]
        for term in node.args:
            if term.is_object_exp():
                words.append(term.object().name)
            elif term.is_parameter_exp() or term.is_variable_exp():
                words.append(
                    binding[term.variable() if term.is_variable_exp() else term.parameter()]
                )
            else:
                raise InputError(f"{node} is not supported")
        return tuple(words)

    def _atoms_below(self, node: Any) -> Iterator[Atom]:
        if node.is_fluent_exp():
            yield self._atom(node, {})
        elif node.is_not() or node.is_and() or node.is_or():
            for part in node.args:
                yield from self._atoms_below(part)
        else:
            raise InputError(f"{node} in the initial state is not supported")

    def _number(self, atom: Atom) -> int:
        return self._numbers.setdefault(atom, len(self._numbers) + 1)


def _reachable(task: Task) -> Task:
    """Drop what cannot happen even if every literal, once possible, stays so."""
    gained: set[int] = set()

    def simplified(condition: Condition) -> Condition:
        if not isinstance(condition, int):
            return junction(condition.every, map(simplified, condition.parts))
        at_first = abs(condition) in task.unknown or (abs(condition) in task.true) == (
            condition > 0
        )
        return condition if at_first or condition in gained else NEVER

    while True:
        actions = [
            replace(action, effects=tuple(e for e in action.effects if simplified(e[0]) != NEVER))
            for action in task.actions
            if simplified(action.precondition) != NEVER
        ]
        effects = {literal for action in actions for _, literal in action.effects}
        if effects <= gained:
            useful = tuple(action for action in actions if action.effects)
            return replace(task, actions=useful, goal=simplified(task.goal))
        gained |= effects
