"""Structured random formulas of 20 to 300 variables, as the text of their files."""

from random import Random

Clauses = list[list[int]]


def random_text(random: Random) -> str:
    """Half have under 30 variables, since small formulas are quick and reach the same code."""
    count = round(20 * 15 ** (random.random() ** 3))
    return random.choices([_qdimacs, _qcir, _dqdimacs], [6, 3, 2])[0](random, count)


def _blocks(random: Random, count: int) -> list[tuple[str, list[int]]]:
    depth = random.choice([2, 2, 3, 3, 3, 4, 5, 7, 12])
    variables = random.sample(range(1, count + 1), count)
    width = random.randint(1, max(1, min(count // depth, 24 // depth)))
    blocks = []
    for left in range(depth, 0, -1):
        size = random.randint(1, width if left % 2 == 0 else max(1, len(variables) // (left + 1)))
        size = len(variables) if left == 1 else min(size, len(variables) - 1)
        blocks.append(("ae"[left % 2], variables[:size]))
        variables = variables[size:]
    return blocks


def _signed(random: Random, variables: list[int]) -> list[int]:
    return [random.choice([variable, -variable]) for variable in variables]


def _gate(random: Random, output: int, pool: list[int]) -> Clauses:
    out, a, b, c = _signed(random, [output, *random.choices(pool, k=3)])
    clauses = random.choice(
        [
            [[-out, a], [out, -a]],
            [[-out, a], [-out, b], [out, -a, -b]],
            [[-out, a], [-out, b], [-out, c], [out, -a, -b, -c]],
            [[-out, a, b], [-out, -a, -b], [out, -a, b], [out, a, -b]],
            [[-out, -a, b], [-out, a, c], [out, -a, -b], [out, a, -c]],
            [[s * x for x in (-out, *p)] for p in ((a, b), (a, c), (b, c)) for s in (1, -1)],
        ]
    )
    return [clause for clause in clauses if out in clause] if random.random() < 0.15 else clauses


def _matrix(random: Random, order: list[int], existentials: list[int]) -> Clauses:
    """Gates, and near the point where such formulas turn false, clauses over neighbours."""
    share, reach = random.choice([0, 0, 0.3, 0.6, 0.9]), random.choice([8, 20, 300])
    universals = sorted(set(order) - set(existentials))
    clauses: Clauses = []
    choices = len(existentials)
    for position, variable in enumerate(order):
        if position > 2 and variable not in universals and random.random() < share:
            pool = order[max(0, position - reach) : position] + random.choices(
                order[:position], k=3
            )
            clauses += _gate(random, variable, pool)
            choices -= 1
    width = random.choice([3, 3, 4])
    for _ in range(2 + int(choices * random.uniform(1, 3 * width - 4 - 3 * share))):
        start = random.randrange(max(1, len(existentials) - reach))
        picked = random.choices(existentials[start : start + reach + 1], k=width)
        picked = picked[random.random() < 0.1 :] + random.choices(
            universals, k=random.randint(0, 2)
        )
        clauses.append(_signed(random, picked))
    random.shuffle(clauses)
    return clauses


def _dimacs(count: int, prefix: list[tuple[str, list[int]]], clauses: Clauses) -> str:
    rows = [[quantifier, *block] for quantifier, block in prefix] + clauses
    return f"p cnf {count} {len(clauses)}\n" + "".join(f"{' '.join(map(str, r))} 0\n" for r in rows)


def _qdimacs(random: Random, count: int) -> str:
    blocks = _blocks(random, count)
    order = [variable for _, block in blocks for variable in block]
    existentials = [v for quantifier, block in blocks if quantifier == "e" for v in block]
    return _dimacs(count, blocks, _matrix(random, order, existentials))


def _dqdimacs(random: Random, count: int) -> str:
    order = random.sample(range(1, count + 1), count)
    width = random.randint(2, 6)
    universals, existentials = order[:width], order[width:]
    sets = [random.sample(universals, random.randint(0, width)) for _ in range(4)]
    narrow = random.randint(2, len(existentials))
    prefix = [("a", universals), ("e", existentials[narrow:])]
    prefix += [("d", [variable, *random.choice(sets)]) for variable in existentials[:narrow]]
    return _dimacs(count, prefix, _matrix(random, order, existentials))


def _qcir(random: Random, count: int) -> str:
    """Gates count as variables here, as they would in clauses."""
    inputs = max(6, min(count // 3, 40))
    blocks = [(q, block) for q, block in _blocks(random, inputs) if block]
    words = random.choice([{"a": "forall", "e": "exists"}, {"a": "exists", "e": "forall"}])
    nested = [blocks.pop() for _ in range(random.choice([0, 0, 1, 2])) if len(blocks) > 1]
    lines = [f"{words[q]}({', '.join(map(str, block))})" for q, block in blocks]
    if nested:  # Their variables are also read outside the quantifier gates.
        lines.insert(0, f"free({', '.join(str(v) for _, block in nested for v in block)})")
    known, gates = list(range(1, inputs + 1)), []
    unread = random.sample(known, inputs)
    while len(known) < count or len(unread) > 1:
        kind, arity = random.choice([("and", 2), ("or", 2), ("or", 3), ("xor", 2), ("ite", 3)])
        operands = [
            unread.pop(0) if unread and random.random() < 0.6 else random.choice(known)
            for _ in range(arity)
        ]
        body = f"{kind}({', '.join(map(str, _signed(random, operands)))})"
        if nested and len(known) > count - 6:
            quantifier, block = nested.pop(0)
            unread += operands[1:]
            body = f"{words[quantifier]}({', '.join(map(str, block))}; {operands[0]})"
        known.append(len(known) + 1)
        unread.append(known[-1])
        gates.append(f"{known[-1]} = {body}")
    return "\n".join(["#QCIR-G14", *lines, f"output({known[-1]})", *gates, ""])
