"""The numbers that the search's modules share.

This file is not compiled: each .pxd file declares the names that its module imports as C integers.
"""

# The value of a literal, which is 0 while it is open. See `trail`.
TRUE = 3
FALSE = 4

# In place of a constraint.
DECIDED = -1
NO_CONFLICT = -1

# The header of a stored constraint.
SIZE = 0
PLAYER = 1
KIND = 2
GLUE = 3  # The number of levels that it spanned when it was learned.
USED = 4  # The store's clock when it was last resolved with.
PROOF = 5  # Its number in the proof.
RESUME = 6  # Where the last search for a watch ended.
HEADER = 7

# The kinds of constraint.
GIVEN = 0
LEARNED = 1
REASON = 2  # Not watched, and kept only while it is a literal's reason.
DELETED = 3

# The kinds of entry in the proof.
AXIOM = 0
CHAIN = 1

# What came of analyzing a conflict.
EMPTY = 0
ASSERTING = 1
DEPENDENCY = 2
