"""Public objects pass between processes as pickles."""

import pickle

import pytest

import sqpl


@pytest.fixture(scope="module")
def objects():
    x, y = sqpl.variables("x y")
    clauses = sqpl.Formula([("a", [1]), ("e", [2])], [[1, -2], [-1, 2]])
    result = sqpl.solve(clauses, certificate=True, proof=True)
    solver = sqpl.Solver([("e", [1])], [[1]])
    solver.push()
    solver.add_clause([-1])
    made = {
        "variable": x,
        "clauses": clauses,
        "nested": sqpl.exists([x], x) & sqpl.forall([x], sqpl.exists([y], x == y)),
        "dqbf": sqpl.Formula([("a", [1, 2])], [[1, 3], [2, 4]], dependencies={3: [1], 4: [2]}),
        "result": result,
        "check": sqpl.check(clauses, result.certificate),
        "elimination": sqpl.eliminate(sqpl.exists([y], x == y), functions=True),
        "game": sqpl.Game(clauses, result.certificate),
        "solver": solver,
        "errors": [sqpl.InputError("cause", "file", 3), sqpl.SolverError("cause")],
    }
    return pickle.loads(pickle.dumps(made))


def test_formulas(objects, tmp_path):
    for name in "variable", "clauses", "nested", "dqbf":
        assert sqpl.solve(objects[name], verify=True).value is True
        objects[name].write(tmp_path / name)
    assert sqpl.solve(objects["variable"] & ~sqpl.variables("x")[0]).value is False


def test_evidence(objects, tmp_path):
    result = objects["result"]
    for evidence in result.certificate, result.proof:
        assert sqpl.check(objects["clauses"], evidence)
        evidence.write(tmp_path / "evidence")
    result.certificate.write(tmp_path / "evidence", convention="pedant")
    assert objects["check"].valid


def test_the_rest(objects):
    assert objects["elimination"].functions.evaluate({"x": True}) == {"y": True}
    assert objects["game"].move({1: True}) == {2: True}
    assert objects["solver"].solve() is False
    objects["solver"].pop()
    assert objects["solver"].solve() is True
    assert [type(error) for error in objects["errors"]] == [sqpl.InputError, sqpl.SolverError]
    assert str(objects["errors"][0]) == "file: line 3: cause"
