"""Refute a formula's expansion along given plays, and turn that refutation into functions.

Each clause of the SAT proof gets a strategy that falsifies the matrix unless the opponent makes one
of the clause's copies true. An instance has its play. A resolvent follows the pivot's play while
both parents do, then the parent that leaves it, or else the one whose pivot literal is false.

Sources: Janota and Marques-Silva (2015) for ∀Exp+Res; Schlaipfer, Slivovsky, Weissenbacher and
Zuleger, "Multi-linear Strategy Extraction for QBF Expansion Proofs via Local Soundness" (SAT 2020).
"""

from sqpl._evidence.instances import refuted
from sqpl._formula.aig import FALSE, TRUE, Aig
from sqpl._formula.circuit import blocks_of
from sqpl._formula.pcnf import Pcnf
from sqpl._sat.proving import ProvingSat
from sqpl._sat.replay import Replay
from sqpl._steps.outcome import Verdict
from sqpl._steps.proof import ExpansionProof

# For each universal block, a function for each of its variables.
Strategy = list[tuple[int, ...]]


def refutation(formula: Pcnf, plays: list[list[int]], trimmed: bool = False) -> ExpansionProof:
    """The formula's instances under `plays` must be unsatisfiable.

    A `trimmed` proof is the smaller file. Glucose's gives functions a fraction of the size.
    """
    proof = _instantiated(formula.cleaned(), plays)
    if trimmed:
        smaller = refuted(proof)
        assert smaller is not None
        return smaller
    sat = ProvingSat("proof", len(proof.copies))
    sat.add_all(clause for _, clause in proof.instances)
    satisfiable = sat.solve()
    assert not satisfiable
    proof.lemmas.extend(sat.new_lemmas())
    return proof


def _instantiated(formula: Pcnf, plays: list[list[int]]) -> ExpansionProof:
    levels: list[int] = formula.levels.tolist()
    rounds = [(level + 1) // 2 for level in levels]
    ending_in: list[list[list[int]]] = [[] for _ in range(max(rounds) + 1)]
    for clause in formula.clauses():
        ending_in[max((rounds[abs(literal)] for literal in clause), default=0)].append(clause)
    proof = ExpansionProof(plays, [], [], [])
    # Plays share a node of their tree, and its copies, as long as their moves agree.
    nodes: dict[tuple[int, frozenset[int]], int] = {}
    numbers: dict[tuple[int, int], int] = {}
    for index, play in enumerate(plays):
        true, path = set(play), [-1]
        moves: list[list[int]] = [[] for _ in ending_in]
        for variable in play:
            moves[rounds[variable]].append(variable)
        for move, clauses in zip(moves, ending_in, strict=True):
            known = len(nodes)
            path.append(nodes.setdefault((path[-1], frozenset(move)), known))
            for clause in clauses if path[-1] == known else ():
                if any(levels[abs(x)] & 1 and (abs(x) in true) == (x > 0) for x in clause):
                    continue
                instance = []
                for literal in clause:
                    variable = abs(literal)
                    if not levels[variable] & 1:
                        key = variable, path[rounds[variable] + 1]
                        if key not in numbers:
                            proof.copies.append((variable, index))
                            numbers[key] = len(proof.copies)
                        instance.append(numbers[key] if literal > 0 else -numbers[key])
                proof.instances.append((index, instance))
    return proof


def herbrand_functions(formula: Pcnf, proof: ExpansionProof) -> Verdict:
    """`proof` must be valid."""
    levels: list[int] = formula.levels.tolist()
    blocks = [block for level, block in blocks_of(formula) if level % 2]
    plays: list[Strategy] = [
        [tuple(TRUE if variable in true else FALSE for variable in block) for block in blocks]
        for true in map(set, proof.plays)
    ]
    replay = Replay(len(proof.copies))
    strategies: dict[int, Strategy] = {}
    for play, clause in proof.instances:
        strategies[replay.next_number()] = plays[play]
        replay.add(list(dict.fromkeys(clause)), True)
    for lemma in proof.lemmas:
        replay.derive(list(dict.fromkeys(lemma)))
    root = replay.derive([])
    verdict = Verdict.blank(formula, False, certified=True)
    for derived in replay.core(root):
        if derived in strategies:
            continue
        (start, _), *chain = replay.derivation(derived)
        strategy = strategies[start]
        for other, pivot in chain:
            if strategies[other] != strategy:
                variable, play = proof.copies[(pivot >> 1) - 1]
                seen = plays[play][: levels[variable] // 2]
                literal = 2 * variable + (pivot & 1)
                strategy = _combined(verdict.aig, strategies[other], strategy, literal, seen)
        strategies[derived] = strategy
    for block, functions in zip(blocks, strategies[root], strict=True):
        for variable, function in zip(block, functions, strict=True):
            verdict.functions[variable] = function
    return verdict


def _combined(aig: Aig, first: Strategy, second: Strategy, pivot: int, seen: Strategy) -> Strategy:
    """The clause of `first` has the literal `pivot`, whose copy has seen the moves `seen`."""
    follows_first, undecided = FALSE, TRUE
    result: Strategy = []
    for depth, (one, other) in enumerate(zip(first, second, strict=True)):
        if depth < len(seen):
            leaves = aig.conjoin(undecided, _differs(aig, one, seen[depth]))
            follows_first = aig.disjoin(follows_first, leaves)
            stays = _differs(aig, other, seen[depth]) ^ 1
            undecided = aig.all_of([undecided, leaves ^ 1, stays])
        elif depth == len(seen):
            follows_first = aig.disjoin(follows_first, aig.conjoin(undecided, pivot ^ 1))
        if one != other:
            pairs = zip(one, other, strict=True)
            one = tuple([a if a == b else aig.ite(follows_first, a, b) for a, b in pairs])
        result.append(one)
    return result


def _differs(aig: Aig, functions: tuple[int, ...], move: tuple[int, ...]) -> int:
    return aig.any_of({function ^ value for function, value in zip(functions, move, strict=True)})
