import math
from dataclasses import dataclass, replace

from sqpl._steps.switch import switch


@dataclass(frozen=True)
class Settings:
    """Ground sizes count literals, BDD sizes count nodes, and a step takes about 20 ns."""

    rules: bool = switch(True, "simplify the symbolic clauses by inference rules")
    elimination: bool = switch(True, "eliminate variables by symbolic resolution")
    expansion: bool = switch(True, "expand to SAT when the ground formula fits")
    # Return what is left as a formula for another engine, instead of deciding it.
    hand_over: bool = False
    # Keep to the prefix, so that the steps of a refutation give Herbrand functions.
    reversible: bool = False
    # A refutation with more plays than this gives no functions, since they would take long.
    most_plays: float = math.inf

    # For a specification: follow the paths of its diagram, and give no condition.
    along_paths: bool = False

    # Expand without more ado below this ground size, or this many times the symbolic size.
    small_ground: int = 100_000
    small_ratio: int = 3
    # Once the rules have stalled, expand below the first size at once, and below the second after
    # the other methods have had a turn, if the memory allows.
    medium_ground: int = 3_000_000
    large_ground: int = 30_000_000
    # Scenarios that every function sees give separate SAT problems, batched to about this size.
    batch_clauses: int = 30_000

    # Elimination gives up once the formula has this many times the literals of its smallest form.
    growth: float = 3.0
    growth_allowance: int = 20_000
    most_resolvents: int = 20_000
    # This many nodes of a scenario count as one literal.
    nodes_per_literal: int = 4
    # The copies that rid a formula of its last universals may add this many literals.
    most_copied: int = 1_000_000

    # The rules get these steps in their first turn, and again whenever they make progress, up to
    # this many times as many.
    rule_steps: int = 8_000_000
    longest_turn: int = 64
    # They get at most these steps and nodes in any turn.
    most_steps: int = 500_000_000
    steps_per_ground_literal: int = 30
    most_nodes: int = 3_000_000
    # A unit that holds only in some scenarios does not split a clause longer than this.
    longest_split: int = 6
    # Nor does it meet a clause if their scenarios have more nodes than this.
    largest_unit: int = 1_000
    # An equivalence that holds only in some scenarios splits at most this many clauses.
    most_split_clauses: int = 12
    # Scenarios that a rule only looks at are given up beyond this size.
    largest_union: int = 300
    # Leaving out where a clause is blocked may add this many nodes to its scenario.
    blocked_growth: int = 2
    # Bounds on the clauses that are searched for one subsumed or blocked clause.
    most_candidates: int = 2_000
    most_partners: int = 300
    probe_steps: int = 5_000
    cover_steps: int = 2_000

    # The first turn of expansion by classes, in steps, and of direct quantification, in nodes.
    class_steps: int = 36_000_000
    quantification_nodes: int = 1_500_000
    # The first turn of a SAT call, if only the rules made the ground formula fit.
    sat_conflicts: int = 15_000
    # Independent parts take turns too, each with an order and a forest of its own.
    most_parts: int = 24
    fewest_part_clauses: int = 100
    # Quantification also follows a tree decomposition, if one is found of at most this width.
    widest_bag: int = 80
    # Each turn is this many times as long as the one before. After the last come splits.
    turn_growth: int = 4
    turns: int = 8
    # Up to this logarithm of the ground size, splits come after the second turn.
    split_log_ground: int = 30

    # These are off only in tests and measurements.
    bounds: bool = True
    early_turn: bool = True
    narrow_gates: bool = True
    dependencies: bool = True
    partial_units: bool = True
    subsumption: bool = True
    partial_subsumption: bool = True
    equivalences: bool = True
    pure_literals: bool = True
    blocked_clauses: bool = True
    covered_clauses: bool = True
    probing: bool = True
    equal_gates: bool = True
    copying: bool = True
    gentle_start: bool = True

    def gentle(self) -> "Settings":
        """Return those under which no rule splits a clause, and scenarios stay small."""
        if not self.gentle_start:
            return self
        return replace(
            self,
            partial_units=False,
            most_split_clauses=0,
            pure_literals=False,
            probing=False,
            blocked_growth=-1,
            largest_union=40,
            nodes_per_literal=1,
        )
