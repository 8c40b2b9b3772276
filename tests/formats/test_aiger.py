import io
from contextlib import suppress
from itertools import product

import pytest
from hypothesis import given
from hypothesis import strategies as st

import sqpl
from sqpl._formats import conventions
from sqpl._formula.aig import Aig
from sqpl._steps.functions import Functions

# Certificates that users have stored must always open. Never edit these two: add new ones.
STORED = {
    "aag": b"aag 3 2 0 3 1\n2\n4\n1\n7\n1\n6 5 2\ni0 2\ni1 9\no0 1\no1 3\no2 result\n",
    "aig": b"aig 3 2 0 3 1\n1\n7\n1\n\x01\x03i0 2\ni1 9\no0 1\no1 3\no2 result\n",
}


def read(content):
    return sqpl.read_certificate(io.BytesIO(content))


@pytest.mark.parametrize("kind", STORED)
def test_stored_certificates_open_and_are_written_alike(kind, tmp_path):
    certificate = read(STORED[kind])
    assert (certificate.value, certificate.inputs, certificate.outputs) == (True, (2, 9), (1, 3))
    for u, v in product([False, True], repeat=2):
        assert certificate.evaluate({2: u, 9: v}) == {1: True, 3: v or not u}
    certificate.write(tmp_path / f"out.{kind}")
    assert (tmp_path / f"out.{kind}").read_bytes() == STORED[kind]


@pytest.mark.parametrize("binary", [False, True])
def test_large_numbers_survive(binary):
    aig = Aig(20_000)
    output = aig.all_of(range(2, 40_001, 2))
    functions = Functions(False, aig, tuple(range(1, 20_001)), {30_000: output ^ 1})
    back = sqpl.read_certificate(
        io.BytesIO(b"".join(conventions.render(functions, "caqe", binary)))
    )._functions
    assert (back.value, back.inputs, back.outputs) == (False, functions.inputs, functions.outputs)
    assert list(back.aig.left) == list(aig.left)


def test_gates_may_come_in_any_order():
    text = "aag 9 2 0 2 2\r\n2\n4\n18\n0\n18 9 2\n8 2 4\ni0 1\ni1 2\no0 3\no1 result\nc\nhi"
    assert read(text.encode("utf-8-sig")).evaluate({1: True, 2: False}) == {3: True}


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"p cnf 1 1\n", "AIGER header"),
        (b"aag 1 0 1 0 0\n2 3\n", "latches"),
        (b"aag 2 0 0 1 2\n2\n2 4 1\n4 2 1\no0 result\n", "cycle"),
        (b"aag 2 0 0 1 0\n4\no0 result\n", "never defined"),
        (b"aag 1 1 0 1 1\n2\n1\n2 1 1\n", "defined twice"),
        (b"aig 9 0 0 1 999999999\n", "cut short"),
        (STORED["aig"][:21], "ends inside the gates"),
        (STORED["aag"].replace(b"o1 3", b"o1 1"), "two outputs"),
        (STORED["aag"].replace(b"i1 9\n", b""), "needs a variable number"),
    ],
)
def test_bad_certificates_are_refused(content, cause):
    with pytest.raises(sqpl.InputError, match=cause):
        read(content)


@given(st.sampled_from(list(STORED.values())), st.integers(0, 70), st.binary(max_size=2))
def test_damage_gives_a_certificate_or_an_input_error(content, position, inserted):
    with suppress(sqpl.InputError):
        certificate = read(content[:position] + inserted + content[position + 1 :])
        values = certificate.evaluate(dict.fromkeys(certificate.inputs, True))
        assert tuple(values) == certificate.outputs
