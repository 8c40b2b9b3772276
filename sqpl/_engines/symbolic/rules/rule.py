"""What the rules have in common."""

from sqpl._containers.stack import Stack
from sqpl._engines.symbolic.store import SymbolicClauses


class Rule:
    """`found` counts its changes, and `clauses` and `others` are scratch space."""

    def __init__(self, store: SymbolicClauses) -> None:
        self.store = store
        self.scenarios = store.scenarios
        self.sets = store.sets
        self.found = 0
        self.clauses = Stack()
        self.others = Stack()

    def apply(self, variable: int) -> bool:
        """Use the rule at one variable. Say whether that changed the formula."""
        raise NotImplementedError
