"""Damaged expansion refutations, against a judge that follows the manual word for word."""

from dataclasses import replace

from hypothesis import given
from hypothesis import strategies as st

import sqpl
from sqpl._checker.proof import flaw_in_proof
from sqpl._evidence.instances import Instances, refuted
from sqpl._formula.dqbf import Dqbf
from sqpl._steps.proof import ExpansionProof
from tests.checker.support import randoms
from tests.checker.test_proofs import expanded, formula_of, read
from tests.checker.test_propositional import propagates_to_conflict
from tests.hard import pigeonhole
from tests.oracle import truth
from tests.strategies import formulas
from tests.test_dependency_sets import expansion_holds, random_dqbf


def is_refutation(universals, sets, clauses, proof):
    plays = list(map(set, proof.plays))
    if not set().union(*plays) <= set(universals):
        return False
    if not {variable for variable, _ in proof.copies} <= {*universals, *sets}:
        return False
    for play, instance in proof.instances:
        true = {u if u in plays[play] else -u for u in universals}
        left = [set(c) - {-x for x in true} for c in clauses if true.isdisjoint(c)]
        left = [c for c in left if not any(-x in c for x in c)]
        copies = [proof.copies[abs(x) - 1] for x in instance]
        if {v if x > 0 else -v for x, (v, _) in zip(instance, copies, strict=True)} not in left:
            return False
        if any((plays[play] ^ plays[own]) & set(sets[v]) for v, own in copies):
            return False
    known = [instance for _, instance in proof.instances]
    for lemma in *proof.lemmas, []:
        if any(-x in lemma for x in lemma):
            return False
        if not propagates_to_conflict(known, {-x for x in lemma}):
            return False
        known.append(lemma)
    return True


def damaged(proof, variables, random):
    plays, copies = [list(play) for play in proof.plays], list(proof.copies)
    instances = [(play, list(clause)) for play, clause in proof.instances]
    lemmas, at = [list(lemma) for lemma in proof.lemmas], random.randrange(len(instances))
    clause, literals = instances[at][1], [s * k for k in range(1, len(copies) + 1) for s in (1, -1)]
    match random.randrange(7):
        case 0:
            play = random.choice(plays)
            play[:] = set(play) ^ {random.choice(variables)}
        case 1 if copies:
            copies[-1] = copies[-1][0], random.randrange(len(plays))
        case 2:
            instances[at] = random.randrange(len(plays)), clause
        case 3 if clause:
            clause[random.randrange(len(clause))] = random.choice(literals)
        case 4 if clause:
            clause.pop()
        case 5 if copies:
            lemmas.insert(random.randint(0, len(lemmas)), random.choices(literals, k=2))
        case _:
            (lemmas or instances).pop()
    return ExpansionProof(plays, copies, instances, lemmas)


def assert_judged_alike(formula, universals, sets, proof, random):
    for mutant in proof, *(damaged(proof, [*universals, *sets], random) for _ in range(6)):
        is_valid = flaw_in_proof(formula._document, mutant) is None
        assert is_valid == is_refutation(universals, sets, formula.clauses, mutant)
        assert is_valid or mutant is not proof


@given(formulas(9), randoms)
def test_under_a_linear_prefix(pcnf, random):
    text = None if truth(pcnf) else expanded(pcnf)
    if text and text.startswith("p exp"):
        universals = pcnf.owned_by(False)
        sets = {
            3 * v: [3 * u for u in universals if pcnf.levels[u] < pcnf.levels[v]]
            for v in pcnf.owned_by(True)
        }
        names = [3 * u for u in universals]
        assert_judged_alike(formula_of(pcnf), names, sets, read(text)._steps, random)


@given(st.integers(0, 2**31).map(lambda seed: random_dqbf(2 * seed)), randoms)
def test_under_dependency_sets(sample, random):
    formula, value = sample
    document = formula._document
    pcnf = document.formula
    proof = refuted(Instances(Dqbf(pcnf.cleaned(), document.sets)).everywhere())
    assert (proof is None) == value
    if proof is None:
        return
    universals = pcnf.owned_by(False)
    sets = {v: list(document.sets[v]) for v in pcnf.owned_by(True)}
    assert_judged_alike(formula, universals, sets, proof, random)
    wider = {v: [u for u in universals if u in s or random.getrandbits(1)] for v, s in sets.items()}
    other = sqpl.Formula([("a", universals)], formula.clauses, dependencies=wider)
    is_valid = flaw_in_proof(other._document, proof) is None
    assert is_valid == is_refutation(universals, wider, formula.clauses, proof)
    assert not (is_valid and expansion_holds(universals, wider, formula.clauses))


def test_deletions_are_written_read_and_honoured():
    formula = sqpl.Formula([], pigeonhole(7))
    text = b"".join(sqpl.solve(formula, proof=True, engine="lazy").proof._file()).decode()
    proof = read(text)._steps
    assert proof.deletions and flaw_in_proof(formula._document, proof) is None
    everything = list(range(1, len(proof.instances) + 1))
    early = replace(proof, deletions={1: everything})
    assert "does not follow" in flaw_in_proof(formula._document, early)
    without = "".join(line for line in text.splitlines(True) if not line.startswith("c"))
    assert sqpl.check(formula, read(without))
