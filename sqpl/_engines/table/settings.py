from dataclasses import dataclass


@dataclass(frozen=True)
class Settings:
    most_inputs: int = 18
    most_asked_inputs: int = 14  # With a SAT call for each of their assignments.
    # The variables whose assignments are listed, and that number times the nodes.
    most_listed: int = 22
    most_work: int = 1 << 32
