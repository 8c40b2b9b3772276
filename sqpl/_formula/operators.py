"""The kinds of node in terms, netlists, quantifier trees and recovered gates."""

from enum import Enum


class Operator(Enum):
    VARIABLE = "variable"
    DOCUMENT = "document"  # A whole formula, as an operand of a term.
    KEEP = "keep"  # A term with the value of its first operand, and the variables of all.
    LEAF = "leaf"  # A part of a quantifier tree that has no quantifier.
    NOT = "not"
    AND = "and"
    OR = "or"
    XOR = "xor"
    ITE = "ite"
    MAJORITY = "majority"
    ONE_SIDED = "one-sided"  # A conjunction of clauses, which the output only implies.
    EXISTS = "exists"
    FORALL = "forall"
