from dataclasses import dataclass


@dataclass(frozen=True)
class Settings:
    samples: int = 192
    deepest_tree: int = 6
    # A tree is kept only if it has at most one gate for this many samples.
    samples_per_gate: int = 8
    # Literals of a repair that are each tried to be left out.
    most_minimized: int = 40
