"""The pool in which a benchmark makes its runs."""

from functools import partial

import pytest

from sqpl import SolverError
from sqpl._bench.pools import pool_for, results


def test_a_run_that_cannot_be_measured_is_reported_once():
    warnings = []
    with pytest.raises(SolverError, match="measured"), pool_for(1, None, warnings.append) as pool:
        list(results(pool, [partial(divmod, 1, 0)], lambda: None))
    assert warnings == []
