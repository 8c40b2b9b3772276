"""Formulas that no engine decides within a test's patience."""

from itertools import combinations


def pigeonhole(holes=16):
    def sits(pigeon, hole):
        return pigeon * holes + hole + 1

    pigeons = range(holes + 1)
    clauses = [[sits(pigeon, hole) for hole in range(holes)] for pigeon in pigeons]
    pairs = list(combinations(pigeons, 2))
    return clauses + [[-sits(a, h), -sits(b, h)] for h in range(holes) for a, b in pairs]
