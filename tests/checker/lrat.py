"""A strict reader of DIMACS and checker of LRAT without RAT steps. It imports nothing of sqpl.

Source: Cruz-Filipe, Heule, Hunt, Kaufmann and Schneider-Kamp (CADE 2017).
"""


def clauses_in(text):
    header, *rows = [line.split() for line in text.splitlines() if not line.startswith("c")]
    clauses = [[int(word) for word in row[:-1]] for row in rows]
    assert header[:2] == ["p", "cnf"] and int(header[3]) == len(rows)
    assert all(row[-1] == "0" for row in rows)
    assert all(0 < abs(x) <= int(header[2]) for clause in clauses for x in clause)
    return clauses


def refutes(proof, clauses):
    known = dict(enumerate(clauses, 1))
    last = len(clauses)
    for line in proof.splitlines():
        number, *words = line.split()
        assert int(number) > 0
        if words[0] == "d":
            for word in words[1:-1]:
                del known[int(word)]
            continue
        numbers = list(map(int, words[:-1]))
        lemma, hints = numbers[: numbers.index(0)], numbers[numbers.index(0) + 1 :]
        if int(number) <= last or not _follows(lemma, [known.get(hint) for hint in hints]):
            return False
        if not lemma:
            return True
        last = int(number)
        known[last] = lemma
    return False


def _follows(lemma, hints):
    false = set(lemma)
    for hint in hints:
        if hint is None or len(rest := set(hint) - false) > 1:
            return False
        if not rest:
            return True
        false.add(-rest.pop())
    return False
