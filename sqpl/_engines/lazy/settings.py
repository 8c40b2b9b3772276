from dataclasses import dataclass


@dataclass(frozen=True)
class Settings:
    gates: bool = True
    # Counterexamples before a strategy is first learned. Batches then double, up to 64.
    first_batch: int = 16
    learning: bool = True
    # The players of the first two blocks look for each move close to their last one.
    repairing: bool = False
    # Take Herbrand functions from a refutation of the expansion, not from playing every case.
    from_proof: bool = False
    # Under dependency sets, learn rules and clauses over arbiters instead of whole instances.
    arbiters: bool = False
