import io
from xml.etree import ElementTree

import sqpl
from sqpl import exists, forall
from tests.hard import pigeonhole


def cells(shown):
    root = ElementTree.fromstring(shown._repr_html_())
    return root[0].text, [["".join(cell.itertext()) for cell in row] for row in root[1]]


def test_a_formula_shows_its_prefix_and_matrix():
    x, y, z = sqpl.variables("x y z")
    rows = cells(forall([x], exists([y], (x | ~y) & z)))[1]
    assert rows == [["free", "z"], ["∀", "x"], ["∃", "y"], ["matrix", "z ∧ (x ∨ ¬y)"]]
    clauses = sqpl.Formula([("a", [1]), ("e", [2])], [[1, -2], [2]])
    assert cells(clauses)[1][-1] == ["clauses", "(1 ∨ ¬2) ∧ (2)"]


def test_words_show_whole():
    a, s, x = sqpl.words("a s x", 8)
    formula = forall([a, s], exists([x], a + x == s))
    assert cells(formula)[1] == [["∀", "a[0:8], s[0:8]"], ["∃", "x[0:8]"]]
    certificate = sqpl.solve(formula, certificate=True).certificate
    assert cells(certificate)[1][1] == ["outputs", "x[0:8]"]
    title, rows = cells(sqpl.minimize(x > 6, x))
    assert (title, rows[0]) == ("Cost 7, optimal", ["assignment", "x = 7"])
    assert cells(sqpl.solve(forall([a], a != 9)))[0] == "False"


def test_a_small_certificate_is_a_table_of_values():
    a, x = sqpl.words("a x", 2)
    rows = cells(sqpl.solve(forall([a], exists([x], x == a + 1)), certificate=True).certificate)[1]
    assert rows[0] == ["a", "→", "x"]
    assert sorted(rows[1:]) == [[str(n), "", str((n + 1) % 4)] for n in range(4)]


def test_names_stay_text_and_large_things_stay_short():
    odd = sqpl.read(io.StringIO("#QCIR-G14\nexists(<b>&$)\noutput(<b>&$)\n"))
    assert cells(odd)[1][0] == ["∃", "<b>&$"]
    assert cells(sqpl.solve(odd))[1][0] == ["assignment", "<b>&$ = True"]
    assert len(sqpl.Formula([], pigeonhole(40))._repr_html_()) < 4000
