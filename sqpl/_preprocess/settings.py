"""What the preprocessor may do, and how much of it."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Settings:
    """With `keep_gates`, only units, pure literals, equivalences and subsumption run."""

    keep_gates: bool = False
    reversible: bool = False  # Avoid the steps that Herbrand functions do not survive.

    # A technique's budget is its effort times (base_steps + steps_per_literal * input literals).
    base_steps: int = 10_000_000
    steps_per_literal: int = 20
    subsumption_effort: float = 6
    equivalence_effort: float = 2
    congruence_effort: float = 1
    probing_effort: float = 0.5
    elimination_effort: float = 6
    blocked_clause_effort: float = 2
    blocked_literal_effort: float = 1
    covered_effort: float = 3
    path_effort: float = 1
    expansion_effort: float = 3
    rounds: int = 30  # Passes over all techniques, between two expansions.

    long_clause: int = 100  # Units leave longer clauses until last.
    subsumption_occurrences: int = 2000
    propagation_occurrences: int = 1000
    gates_per_variable: int = 6
    probe_steps: int = 5000
    hidden_steps: int = 500
    blocked_size: int = 1000
    covered_size: int = 32

    elimination_pairs: int = 4000
    resolvent_size: int = 32
    slacks: tuple[int, ...] = (0, 4, 16)  # Clauses that one elimination may add, stage by stage.
    literal_slack: int = 16  # Literals that it may add for each of them, and once more.

    expansion_batch: float = 0.25  # Growth after which the other techniques get their turn.
    expansion_gain: float = 1.15  # Growth that being rid of one universal is worth.
    expansion_growth: float = 3  # Growth to try, and to keep, beside `expansion_allowance`.
    expansion_allowance: int = 10_000
    expansion_limit: int = 500_000  # Literals that growth may add at most.
    full_expansion: int = 1_000_000  # Literals that being rid of all universals is worth.
    last_expansion: int = 8_000_000  # The same, once only a few are left.
    expansion_trail: int = 2_000_000  # Literals kept to recover an outermost universal block.

    sat_conflicts: int = 2000
    sat_literals: int = 1_000_000  # Larger formulas get no SAT test.
