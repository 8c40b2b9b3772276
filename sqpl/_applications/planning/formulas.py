"""Read PDDL's conditions, effects and initial states, and check them against the declarations."""

from collections.abc import Hashable, Iterator, Mapping, Sequence
from typing import TypeAlias, cast

from sqpl._applications.planning.declarations import Declarations
from sqpl._applications.planning.sexpressions import List, Node, Word, as_list
from sqpl._applications.planning.syntax import (
    KEYWORDS,
    Atom,
    Compound,
    ConditionalEffect,
    Effect,
    Formula,
    LiteralEffect,
    Operator,
    Quantified,
    UniversalEffect,
    Variable,
)

# The types of each variable that is in scope.
Scope: TypeAlias = Mapping[str, tuple[str, ...]]

_CONNECTIVES = ("and", "or", "not", "imply")
_NONDETERMINISTIC = ("oneof", "unknown", "probabilistic")
_UNSUPPORTED = {
    *("assign", "increase", "decrease", "scale-up", "scale-down", "<", "<=", ">", ">="),
    *("preference", "always", "sometime", "sometime-before", "sometime-after", "at-most-once"),
}
_SHAPES = {"not": (1, "FORMULA"), "imply": (2, "FORMULA FORMULA"), "unknown": (1, "FACT")}


def scope_of(variables: tuple[Variable, ...]) -> dict[str, tuple[str, ...]]:
    return {variable.name: variable.types for variable in variables}


class FormulaReader:
    def __init__(self, declarations: Declarations) -> None:
        self._declared = declarations

    def condition(self, node: Node, scope: Scope) -> Formula:
        form = _form(node)
        if form.head in _CONNECTIVES:
            parts = [self.condition(part, scope) for part in _operands(form)]
            return Compound(cast(Operator, form.head), tuple(parts))
        if form.head in ("forall", "exists"):
            variables, body = self._quantified(form)
            inner = self.condition(body, {**scope, **scope_of(variables)})
            return Quantified(form.head == "forall", variables, inner)
        if form.head == "=":
            return Atom("=", tuple(self._term(t, scope) for t in form.operands(2, "TERM TERM")))
        return self._atom(form, scope, "a condition")

    def effects(self, node: Node, scope: Scope) -> tuple[Effect, ...]:
        form = _form(node)
        if form.head == "and":
            return tuple(effect for part in form.items[1:] for effect in self.effects(part, scope))
        if form.head == "when":
            condition, body = form.operands(2, "CONDITION EFFECT")
            return (ConditionalEffect(self.condition(condition, scope), self.effects(body, scope)),)
        if form.head == "forall":
            variables, body = self._quantified(form)
            inner = self.effects(body, {**scope, **scope_of(variables)})
            return (UniversalEffect(variables, inner),)
        if form.head in _NONDETERMINISTIC and not self._is_atom(form):
            cause = f"{form.head} in a domain is not supported: actions must be deterministic"
            raise form.error(cause)
        if form.head == "not":
            deleted = self._atom(_form(*_operands(form)), scope, "a negated effect")
            return (LiteralEffect(deleted, False),)
        return (LiteralEffect(self._atom(form, scope, "an effect"), True),)

    def init(self, nodes: Sequence[Node]) -> tuple[Formula, ...]:
        facts: list[Atom] = []
        denied: dict[Atom, List] = {}
        constraints: list[Formula] = []
        uncertain: set[Atom] = set()
        for form in _ungrouped(nodes):
            if form.head == "not":
                denied[self._atom(_form(*_operands(form)), {}, "a negated initial fact")] = form
            elif form.head in ("unknown", "oneof", "or") and not self._is_atom(form):
                constraints.append(self._compound_constraint(form, uncertain))
            elif _is_timed(form):
                raise form.unsupported("a timed initial literal")
            else:
                facts.append(self._atom(form, {}, "the initial state"))
        for atom in facts:
            if atom in denied and atom not in uncertain:
                fact = " ".join([atom.predicate, *atom.terms])
                raise denied[atom].error(f"({fact}) is both stated and denied")
        return (*facts, *(Compound("not", (atom,)) for atom in denied), *constraints)

    def _constraint(self, node: Node, uncertain: set[Atom]) -> Formula:
        """Read a part of an `unknown`, `oneof` or `or`, and add its atoms to `uncertain`."""
        form = _form(node)
        if form.head in (*_CONNECTIVES, "oneof") and not self._is_atom(form):
            return self._compound_constraint(form, uncertain)
        uncertain.add(atom := self._atom(form, {}, "a constraint on the initial state"))
        return atom

    def _compound_constraint(self, form: List, uncertain: set[Atom]) -> Compound:
        parts = [self._constraint(part, uncertain) for part in _operands(form)]
        if form.head == "oneof":  # Counted twice, a repeated alternative could never be the one.
            parts = list({_normal_form(part): part for part in parts}.values())
        return Compound(cast(Operator, form.head), tuple(parts))

    def _quantified(self, form: List) -> tuple[tuple[Variable, ...], Node]:
        variables, body = form.operands(2, "(VARIABLES) BODY")
        return self._declared.variables(as_list(variables, "a list of variables").items), body

    def _is_atom(self, form: List) -> bool:
        """Words such as `unknown` are not reserved, so a domain may name a predicate so."""
        declared = form.head in self._declared.predicates
        return declared and all(isinstance(item, Word) for item in form.items)

    def _atom(self, form: List, scope: Scope, place: str) -> Atom:
        name = form.head
        parameters = self._declared.predicates.get(name)
        if parameters is None:
            if name in _UNSUPPORTED or name in KEYWORDS or name in _NONDETERMINISTIC:
                raise form.unsupported(f"{name} in {place}")
            if not name or name[0] in "?:":
                raise form.error(f"expected a fact in {place}, but found {form}")
            raise form.error(f"the predicate {form.items[0]} is not declared")
        terms = tuple(self._term(item, scope) for item in form.items[1:])
        if len(terms) != len(parameters):
            raise form.error(f"{name} takes {len(parameters)} arguments, not {len(terms)}")
        for term, parameter in zip(terms, parameters, strict=True):
            if term in scope:
                fits = self._declared.overlap(scope[term], parameter.types)
            else:
                fits = self._declared.belongs(term, parameter.types)
            if not fits:
                wanted = " or ".join(parameter.types)
                actual = " or ".join(sorted(scope.get(term) or self._declared.objects[term]))
                raise form.error(
                    f"{name} takes the type {wanted}, but {term} has the type {actual}"
                )
        return Atom(name, terms)

    def _term(self, node: Node, scope: Scope) -> str:
        while isinstance(node, List) and len(node.items) == 1:
            node = node.items[0]
        if isinstance(node, List):
            raise node.error(f"expected an object or a variable, but found {node}")
        if node.text not in scope and node.text not in self._declared.objects:
            kind = "variable" if node.text[0] == "?" else "object"
            raise node.error(f"the {kind} {node} is not declared")
        return node.text


def _form(node: Node) -> List:
    """Read `p` and `((p))` as `(p)`, and `()` as `(and)`."""
    if isinstance(node, Word):
        return List(node.source, node.line, [node])
    if not node.items:
        return _form(Word(node.source, node.line, "and"))
    return _form(node.items[0]) if len(node.items) == 1 and not node.head else node


def _operands(form: List) -> list[Node]:
    return form.operands(*_SHAPES[form.head]) if form.head in _SHAPES else form.items[1:]


def _ungrouped(nodes: Sequence[Node]) -> Iterator[List]:
    for form in map(_form, nodes):
        if form.head == "and":
            yield from _ungrouped(form.items[1:])
        else:
            yield form


def _is_timed(form: List) -> bool:
    """Tell `(at 10 (p))` from a fact of the common predicate `at`."""
    match form.items:
        case [Word(text="at"), Word(text=time), List()]:
            return time[0].isdigit()
    return False


def _normal_form(formula: Formula) -> Hashable:
    """The same for constraints that differ only in order, repetition or idle connectives."""
    match formula:
        case Compound("not", (Compound("not", (part,)),)):
            return _normal_form(part)
        case Compound("not" | "imply" as operator, parts):
            return operator, *map(_normal_form, parts)
        case Compound(operator, parts):
            distinct = frozenset(map(_normal_form, parts))
            return next(iter(distinct)) if len(distinct) == 1 else (operator, distinct)
    return formula
