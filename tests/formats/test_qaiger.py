"""The levels and names of QAIGER."""

import pytest

import sqpl
from sqpl._formats.conversion import FORMATS, Conversion
from tests.cli.test_solve import run
from tests.formats.test_circuits import converted, read

NAMES = ["data out", "a(b), c = d;", "# 1", "1 2", "result", "tab\there", "größe[0]", "0"]


def qaiger(first, second, levels=(0, 1)):
    """The circuit is `first` or `second`."""
    symbols = f"i0 {levels[0]} {first}\ni1 {levels[1]} {second}\n"
    return f"aag 3 2 0 1 1\n2\n4\n7\n6 3 5\n{symbols}"


@pytest.mark.parametrize(
    ("levels", "prefix"),
    [
        ((2**31 - 2, 2**31 - 1), [("e", ["x"]), ("a", ["y"])]),
        ((2**31 - 1, 2**31 - 2), [("e", ["y"]), ("a", ["x"])]),
        ((0, 2**31 - 2), [("e", ["x", "y"])]),
    ],
)
def test_levels_have_their_full_range(levels, prefix):
    assert read(qaiger("x", "y", levels)).prefix == prefix


def test_a_level_beyond_the_range_is_refused():
    with pytest.raises(sqpl.InputError, match="input 1 is beyond the largest"):
        read(qaiger("x", "y", (0, 2**31)))


@pytest.mark.parametrize("name", NAMES)
def test_a_name_survives_answers_and_certificates(name, tmp_path):
    formula = read(qaiger(name, "other input"))
    result = sqpl.solve(formula, certificate=True, verify=True)
    assert result.assignment == [name]
    for file, convention in ("c.aag", "caqe"), ("c.aig", "caqe"), ("c.aag", "qaiger"):
        result.certificate.write(tmp_path / file, convention=convention)
        copy = sqpl.read_certificate(tmp_path / file)
        assert (copy.inputs, copy.outputs) == (("other input",), (name,))
        assert sqpl.check(formula, copy)


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("format", FORMATS)
def test_a_name_survives_conversion(name, format):
    document = read(qaiger(name, "other input"))._document
    assert sqpl.solve(converted(document, Conversion(format=format))).value
    written = b"".join(Conversion(format=format).rendered(document))
    assert name.encode() in written or format == "qpro"  # That has no comments.


def test_a_value_line_holds_the_whole_name():
    code, output, _ = run(stdin=qaiger("data out", "b c", (1, 1)).encode())
    assert (code, output.splitlines()[1:3]) == (20, ["V -data out 0", "V -b c 0"])


def test_a_name_that_looks_negated_is_refused():
    with pytest.raises(sqpl.InputError, match="the name -x begins with a minus sign"):
        read(qaiger("-x", "y"))
