"""Word problems that clause learning alone does not finish, and their certificates."""

import pytest

import sqpl
from sqpl import exists, forall


def mixed(word, key):
    for _ in range(3):
        word = (word ^ key) + (word << 3) + (word >> 5)
    return word


def keyed():
    x, k = sqpl.words("x k", 24)
    return exists([k], forall([x], mixed(x, k) == mixed(x, 0x5A3C96)))


def inverted():
    x, m = sqpl.words("x m", 14)
    return exists([m], forall([x], x * 0x2B6D * m == x))


def boxed():
    a, b, box = sqpl.words("a b box", 12)
    return forall([a, b], exists([box], mixed(box, b) == mixed(a + b, b)))


def shifted():
    x, s, t = sqpl.words("x s t", 16)
    return forall([s, t], ((t >> s) << s == t) == exists([x], x << s == t))


@pytest.mark.parametrize("problem", [keyed, inverted, boxed, shifted])
def test_few_replies_decide(problem):
    result = sqpl.solve(problem(), engine="lazy", verify=True)
    assert result.value is True
    assert result.stats["lazy/progress"]["refinements"] < 100
