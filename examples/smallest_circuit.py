"""The smallest circuit of NAND gates for a function, with a refutation of every smaller one.

Each gate selects two earlier signals. One copy of the circuit serves all inputs, because they are
universal: some selection exists such that, for all inputs, the last gate has the wanted value.
"""

import sqpl

MOST_GATES = 6
a, b, choose = inputs = sqpl.variables("a b choose")
wanted = sqpl.ite(choose, a, b)

lefts = sqpl.words([f"left{n}" for n in range(MOST_GATES)], 4)
rights = sqpl.words([f"right{n}" for n in range(MOST_GATES)], 4)
(size,) = sqpl.words("size", 3)


def selected(index, signals):
    return sqpl.any_of((index == number) & signal for number, signal in enumerate(signals))


signals, rules = list(inputs), [size >= 1, size <= MOST_GATES]
for left, right in zip(lefts, rights, strict=True):
    rules += left <= right, right < len(signals)
    signals.append(~(selected(left, signals) & selected(right, signals)))
output = selected(size - 1, signals[len(inputs) :])
works = sqpl.all_of(rules) & sqpl.forall(inputs, output == wanted)

best = sqpl.minimize(works, size)
names = ["a", "b", "choose", *(f"g{n}" for n in range(best.cost))]
for n in range(best.cost):
    print(f"g{n} = nand({names[best.values[f'left{n}']]}, {names[best.values[f'right{n}']]})")
assert sqpl.check(works, best.certificate)

# `best.optimal` is sqpl's word. This is evidence for it that the independent checker accepts.
smaller = works & (size < best.cost)
refutation = sqpl.solve(smaller, certificate=True)
assert refutation.value is False and sqpl.check(smaller, refutation.certificate)
print(f"{best.cost} gates, and no fewer will do")
