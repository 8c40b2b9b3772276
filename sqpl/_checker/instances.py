"""Check an expansion refutation: that each instance is one, and that the lemmas refute them.

Soundness: Skolem functions would satisfy all instances, with each copy as its variable's value
under its play. Two plays give a variable the same value if they agree on all that it sees.
"""

from sqpl._checker.rup import RupCheck
from sqpl._formula.dqbf import Sets
from sqpl._formula.pcnf import Pcnf
from sqpl._steps.proof import Expansion


def flaw_in_expansion(formula: Pcnf, sets: Sets | None, proof: Expansion) -> str | None:
    """`formula` is cleaned. Without `sets`, a variable sees the universals before it."""
    return _wrong_instance(formula, sets, proof) or _wrong_lemma(proof)


def _wrong_instance(formula: Pcnf, sets: Sets | None, proof: Expansion) -> str | None:
    universals = set(formula.owned_by(existential=False))
    for number, play in enumerate(proof.plays, 1):
        if not universals.issuperset(play):
            return f"play {number} sets an existential variable"
    # A set of universals is an integer, with a bit for each one that some play makes true.
    bits = {variable: 1 << bit for bit, variable in enumerate(set[int]().union(*proof.plays))}
    plays = [sum(bits[variable] for variable in set(play)) for play in proof.plays]
    sees = _seen_by_each(formula, sets, bits)
    # By a clause's existential literals and its universals: the values that leave it open.
    clauses: dict[frozenset[int], dict[int, set[int]]] = {}
    for clause in formula.clauses():
        if all(-literal in bits or -literal not in universals for literal in clause):
            existential = frozenset(x for x in clause if abs(x) not in universals)
            fixed = sum(bits.get(abs(literal), 0) for literal in clause)
            true = sum(bits.get(-literal, 0) for literal in clause)
            clauses.setdefault(existential, {}).setdefault(fixed, set()).add(true)
    for number, (index, clause) in enumerate(proof.instances, 1):
        originals = set()
        for literal in clause:
            variable, own = proof.copies[abs(literal) - 1]
            if (plays[index] ^ plays[own]) & sees[variable]:
                return f"instance {number} uses copy {abs(literal)}, which has seen other moves"
            originals.add(variable if literal > 0 else -variable)
        alike = clauses.get(frozenset(originals), {})
        if not any(plays[index] & fixed in true for fixed, true in alike.items()):
            return f"instance {number} is not what its play leaves of a clause of the formula"
    return None


def _seen_by_each(formula: Pcnf, sets: Sets | None, bits: dict[int, int]) -> list[int]:
    if sets is not None:
        masks = {seen: sum(bits.get(variable, 0) for variable in seen) for seen in set(sets)}
        return [masks[seen] for seen in sets]
    levels: list[int] = formula.levels.tolist()
    before = [0] * (max(levels) + 2)
    for variable, bit in bits.items():
        before[levels[variable] + 1] |= bit
    for level in range(1, len(before)):
        before[level] |= before[level - 1]
    return [before[level] for level in levels]


def _wrong_lemma(proof: Expansion) -> str | None:
    instances, lemmas = [clause for _, clause in proof.instances], [*proof.lemmas, []]
    size = sum(map(len, instances)) + sum(map(len, lemmas))
    clauses = RupCheck(len(proof.copies), len(instances) + len(lemmas), size)
    for clause in instances:
        clauses.add(clause)
    for number, lemma in enumerate(lemmas, 1):
        if not set(lemma).isdisjoint(-literal for literal in lemma):
            return f"lemma {number} is a tautology"
        if not clauses.implies(lemma):
            name = f"lemma {number}" if lemma else "the empty clause"
            return f"{name} does not follow by unit propagation"
        clauses.add(lemma)
        for unused in proof.deletions.get(number, ()):
            clauses.delete(unused - 1)
    return None
