"""Symbolic resolution and variable elimination (Def. 5.1 and 5.2).

Rule: replace the clauses of a variable by their resolvents, each on the intersection of its
parents' scenarios. If some of the clauses define the variable as a conjunction, only resolvents
between the definition and the other clauses are needed (Eén and Biere, SAT 2005).

Soundness: the paper eliminates only the deepest variables. It is enough that the clauses of one
polarity, or the definition, see no more than the variable: each ground variable then meets one
instance of each of those clauses, and they give its Skolem function.
"""

from sqpl._engines.symbolic.store import Clause, Store, joined, without

IMPOSSIBLE = 1 << 30


def cost(store: Store, variable: int, most_resolvents: int) -> int:
    """Return by about how many literals elimination would grow the formula, or `IMPOSSIBLE`."""
    positive, negative = store.occurs[variable], store.occurs[-variable]
    if not positive and not negative:
        return IMPOSSIBLE
    plan = _plan(store, variable)
    if plan is None:
        return IMPOSSIBLE
    pairs = 0
    for firsts, seconds in plan[2]:
        pairs += len(firsts) * len(seconds)
    if pairs > most_resolvents:
        return IMPOSSIBLE
    growth = 0
    for firsts, seconds in plan[2]:
        if pairs > 100:  # Too dear to look at closely, and too costly for it to matter.
            growth += _length(firsts) * len(seconds) + _length(seconds) * len(firsts)
            growth -= 2 * len(firsts) * len(seconds)
            continue
        for first in firsts:
            for second in seconds:
                growth += _resolvent_length(first, second, variable)
    store.steps += 1 + (min(pairs, 100) >> 2)
    return growth - _length(list(positive)) - _length(list(negative))


def eliminate(store: Store, variable: int) -> None:
    plan = _plan(store, variable)
    assert plan is not None
    literal, witnesses, products = plan
    if store.trail.wants(store.dependencies[variable]):
        for first in witnesses:
            store.trail.force(literal, first.scenario, without(first.literals, literal))
        store.trail.force(-literal, store.everywhere)
    for firsts, seconds in products:
        for first in firsts:
            rest = without(first.literals, literal)
            for second in seconds:
                literals = joined(rest, without(second.literals, -literal))
                if literals is not None:
                    scenario = first.scenario & second.scenario
                    reasons = first.reasons | second.reasons
                    store.add(literals, scenario, reasons, first.sees | second.sees)
    for first in [*store.occurs[variable], *store.occurs[-variable]]:
        store.remove(first)


def _plan(
    store: Store, variable: int
) -> tuple[int, list[Clause], list[tuple[list[Clause], list[Clause]]]] | None:
    """Return a literal, the clauses that say where it must be true, and the groups to resolve."""
    sees = store.dependencies[variable]
    for literal in variable, -variable:
        definition = _definition(store, literal, sees)
        if definition is not None:
            whole, parts = definition
            uses = list(store.occurs[literal])
            uses.remove(whole)
            negated_uses = list(store.occurs[-literal])
            for clause in parts:
                negated_uses.remove(clause)
            return literal, [whole], [([whole], negated_uses), (uses, parts)]
    if len(store.occurs[variable]) > len(store.occurs[-variable]):
        variable = -variable
    for literal in variable, -variable:
        for clause in store.occurs[literal]:
            if clause.sees != sees:
                break
        else:
            uses = list(store.occurs[literal])
            return literal, uses, [(uses, list(store.occurs[-literal]))]
    return None


def _definition(store: Store, literal: int, sees: int) -> tuple[Clause, list[Clause]] | None:
    """Find (l ¬a ¬b …) and (¬l a), (¬l b), …, all holding in every scenario."""
    most = len(store.occurs[-literal]) + 1
    for whole in store.occurs[literal]:
        if len(whole.literals) > most or whole.sees != sees:
            continue
        parts = []
        for other in whole.literals:
            if other != literal:
                key = (-literal, -other) if other < literal else (-other, -literal)
                part = store.clauses.get(key)
                if part is None or part.scenario != store.everywhere:
                    break
                parts.append(part)
        else:
            if whole.scenario == store.everywhere:
                return whole, parts
    return None


def _resolvent_length(first: Clause, second: Clause, variable: int) -> int:
    length = len(first.literals) + len(second.literals) - 2
    for literal in first.literals:
        if literal in second.literals:
            length -= 1
        elif -literal in second.literals and abs(literal) != variable:
            return 0
    return length


def _length(clauses: list[Clause]) -> int:
    length = 0
    for clause in clauses:
        length += len(clause.literals)
    return length
