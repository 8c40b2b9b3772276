"""Search with clause and term learning (QCDCL), with one kernel for both players.

Literals are the AIG's: `2 * v`, and `2 * v + 1` for the negation. Player 0 is existential and
player 1 universal. A *constraint* is a disjunction that its player must satisfy: a clause for
player 0, a negated term for player 1. Its *own* literals are that player's, the rest *foreign*.
A *block* is a position in the prefix, and a *level* counts decisions.

A verdict rests on the derivation of an empty constraint alone. Decisions, propagation and pure
literals only steer which derivation is found.
"""
