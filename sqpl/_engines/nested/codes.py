"""The numbers that the engine's modules share.

This file is not compiled: each .pxd file declares the names that its module imports as C integers.
"""

# Values besides 0 and 1.
OPEN, DROPPED = 2, 3
# An event is four times a node or variable, plus its kind. REQUIRED takes two, one for each value.
NODE, VARIABLE, REQUIRED = 0, 1, 2
# Why a variable has its value, if no leaf required it.
SPLIT, CHOSEN = -1, -2
# Why a node is required, if not by a reader.
GOAL, UNREQUIRED = -1, -2
