"""A file that lost its end is refused, or still holds the whole formula."""

import io
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import sqpl
from sqpl._api.specification import read_specification
from tests.cli.test_solve import TRUE, run

NAMES = "qdimacs", "qdimacs.gz", "qdimacs.xz", "qdimacs.bz2", "qcir", "qpro", "aag", "aig"
LITERALS = st.sampled_from([1, 12, 120, -1, -12, -120])
CLAUSES = st.lists(st.lists(LITERALS, min_size=1, max_size=3), min_size=1, max_size=3)


def meaning(formula):
    document = formula._document
    matrix, sets = document.formula, document.sets
    if hasattr(matrix, "aig"):
        shape = matrix.output, [side.tolist() for side in matrix.aig.fanins()]
    else:
        shape = formula.clauses
    return document.names.tolist(), matrix.levels.tolist(), sets, shape


def assert_no_cut_is_misread(content, read=sqpl.read, shortest=0):
    whole = meaning(read(io.BytesIO(content)))
    for length in range(shortest, len(content)):
        with suppress(sqpl.InputError):
            assert meaning(read(io.BytesIO(content[:length]))) == whole, content[:length]


@pytest.mark.parametrize("name", [*NAMES, "dqdimacs", "dqcir"])
@settings(max_examples=5)
@given(CLAUSES)
def test_every_cut_of_every_format(tmp_path_factory, name, clauses):
    path = tmp_path_factory.getbasetemp() / f"whole.{name}"
    if name.startswith("d"):
        formula = sqpl.Formula([("a", [1, 2])], clauses, dependencies={12: [1], 120: [2]})
    else:
        formula = sqpl.Formula([("a", [1]), ("e", [12, 120])], clauses)
    formula.write(path)
    assert_no_cut_is_misread(path.read_bytes())


def test_plain_aiger_without_symbols():
    assert_no_cut_is_misread(b"aag 21 2 0 1 1\n2\n40\n42\n42 2 41\n", read_specification)


def test_plain_aiger_with_symbols():
    content = b"aag 3 2 0 1 1\n2\n4\n6\n6 2 5\ni0 x[0]\ni1 x[1]\no0 ok\n"
    # Before its first symbol, it is a whole file in which no pattern for these names matches.
    assert_no_cut_is_misread(content, read_specification, content.index(b"i0") + 1)


def test_standard_input():
    code, output, errors = run(stdin=TRUE.removesuffix(b"-2 -3 0\n"))
    assert (code, output, "gives 3 clauses, but the file has 2" in errors) == (2, "", True)
