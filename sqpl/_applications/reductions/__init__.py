"""Find a quantifier-free reduction between two properties of finite structures.

Source: Jordan and Kaiser, "Benchmarks from Reduction Finding" (2013).
"""
