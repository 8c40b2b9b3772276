"""SAT solving. The only package that imports pysat."""
