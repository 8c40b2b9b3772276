"""Drop from the dependency sets the universals that no scenario needs (§5.2).

Rule: link the existentials that see universal u through their clauses. If no clause of a linked
group reads u, the group stops seeing it. On a fresh formula this is the standard dependency scheme
(Samer and Szeider, 2009).

Soundness: the group's ground clauses for u and for ¬u are renamed copies of one another, and share
with the rest of the formula only variables that do not see u. One copy's values serve for both.
"""

from collections import deque

from sqpl._engines.symbolic.store import Store


def drop_unread(store: Store) -> int:
    """Return how many variables now see less."""
    sets = store.dependencies
    leaders = _flat_groups(store)
    needs = dict.fromkeys(leaders.values(), 0)
    links: dict[int, dict[int, None]] = {leader: {} for leader in needs}
    for clause in store.clauses.values():
        groups = {leaders[abs(literal)] for literal in clause.literals}
        for leader in groups:
            if needs[leader] != sets[leader] and clause.scenario != store.everywhere:
                needs[leader] |= store.forest.reads(clause.scenario) & sets[leader]
            if len(groups) > 1:
                links[leader].update(dict.fromkeys(groups))
    store.steps += len(store.clauses)
    queue = deque(needs)
    while queue:
        leader = queue.popleft()
        for other in links[leader]:
            more = needs[leader] & sets[other] & ~needs[other]
            if more:
                needs[other] |= more
                queue.append(other)
    shrunk = [v for v, leader in leaders.items() if needs[leader] != sets[v]]
    for variable in shrunk:
        sets[variable] = needs[leaders[variable]]
    for clause in {c: None for v in shrunk for lit in (v, -v) for c in store.occurs[lit]}:
        clause.sees = store.sees(clause.literals)
        store.touched.update(dict.fromkeys(map(abs, clause.literals)))
    return len(shrunk)


def _flat_groups(store: Store) -> dict[int, int]:
    """Map each variable to the first of those with the same set that its clauses lead to."""
    sets = store.dependencies
    leaders: dict[int, int] = {}
    for leader in store.variables():
        if leader in leaders:
            continue
        leaders[leader] = leader
        stack, seen, shared = [leader], set(), sets[leader]
        while stack:
            variable = stack.pop()
            for clause in (*store.occurs[variable], *store.occurs[-variable]):
                if clause not in seen:
                    seen.add(clause)
                    for other in map(abs, clause.literals):
                        if other not in leaders and sets[other] == shared:
                            leaders[other] = leader
                            stack.append(other)
    return leaders
