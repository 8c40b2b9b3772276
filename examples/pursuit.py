"""A controller that escapes a pursuer, from the rules of the game to a circuit in Verilog.

A robot and a pursuer take turns on a ring of 16 cells. The pursuer moves up to two cells either
way, and the robot at most one. How much of a head start keeps the robot free for three rounds, and
how must it steer?
"""

import itertools

import sqpl

ROUNDS = 3
(start,) = sqpl.words("start", 4)
chases = sqpl.words([f"chase{n}" for n in range(ROUNDS)], 3, signed=True)
steps = sqpl.words([f"step{n}" for n in range(ROUNDS)], 2, signed=True)


def escapes(gap, rounds):
    """`gap` is the robot's cell less the pursuer's. Words wrap around, as the ring does."""
    if not rounds:
        return True
    (chase, step), *later = rounds
    is_legal = (chase >= -2) & (chase <= 2)
    gap -= chase.extended(4).unsigned()
    after = gap + step.extended(4).unsigned()
    answer = sqpl.exists([step], (step >= -1) & (after != 0) & escapes(after, later))
    return sqpl.forall([chase], ~is_legal | ((gap != 0) & answer))


game = sqpl.exists([start], escapes(start, list(zip(chases, steps, strict=True))))
best = sqpl.minimize(game, start)
print(f"the least head start is {best.cost} cells")
assert best.optimal and sqpl.check(game, best.certificate)

# Replay the controller against every pursuer, with plain integers.
for pursuit in itertools.product(range(-2, 3), repeat=ROUNDS):
    moves = best.certificate.evaluate(dict(zip(chases, pursuit, strict=True)))
    gap = moves["start"]
    for number, chase in enumerate(pursuit):
        assert (gap - chase) % 16 and abs(moves[f"step{number}"]) <= 1
        gap += moves[f"step{number}"] - chase
        assert gap % 16
print(f"it escapes all {5**ROUNDS} pursuits")
best.certificate.write("controller.v")
