"""Search on a formula in negation normal form, with its quantifiers where they stand.

It alternates simplifying with splitting on the top connective, and learns nothing, so it needs
only polynomial space unless a certificate is wanted.

Source: Egly, Seidl and Woltran, "A Solver for QBFs in Negation Normal Form" (2008).
"""
