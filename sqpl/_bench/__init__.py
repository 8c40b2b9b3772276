"""Run solvers on formulas, store the results, and report on them."""
