"""Find the winning assignment of the outermost existential block whose true terms weigh most.

Each better cost is printed as it is found. Exits with 30 if the last is optimal, 10 if a limit came
first, 20 if no assignment wins, 0 at a limit without any, and 2 on bad input or usage.
"""

from functools import partial

from sqpl._cli import optimization

configure, run = optimization.configure, partial(optimization.run, sign=-1)
