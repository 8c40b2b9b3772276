"""Certificates: evaluate, save and load them."""

import os
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sqpl._api.arguments import truth_value
from sqpl._api.formula import Formula, document_in
from sqpl._api.results import answer_in
from sqpl._api.values import buses_in, column_of, columns_from, values_from
from sqpl._api.words import Word
from sqpl._containers.arrays import filled
from sqpl._errors import InputError
from sqpl._formats import CONVENTIONS, aiger, conventions
from sqpl._formats.source import Source, name_of, read_bytes
from sqpl._formats.target import write_whole
from sqpl._formula.document import Document, Name
from sqpl._formula.words import WordShape, grouped
from sqpl._steps.functions import Functions

_EXPORTS = {".v": "Verilog", ".dot": "Graphviz", ".gv": "Graphviz"}


@answer_in("value")
class Certificate:
    """The winner's strategy: Skolem functions if `value` is true, else Herbrand functions.

    Get one from `solve` or `read_certificate`. Those of `synthesize` have None as their `value`.
    """

    def __init__(
        self, _functions: Functions, _reading: Callable[[Document], Functions] | None = None, /
    ) -> None:
        self._functions = _functions
        self._reading = _reading  # Names the signals of its file again, given a specification.

    @staticmethod
    def _parsed(content: bytes, source: str, document: Document | None) -> "Certificate":
        reading = partial(conventions.functions_in, aiger.parse(content, source), source)
        return Certificate(reading(document), reading)

    @property
    def value(self) -> bool | None:
        """The truth value that it claims for the formula. Synthesized functions claim none."""
        return None if self._functions.wherever_possible else self._functions.value

    @property
    def inputs(self) -> tuple[Name, ...]:
        """The loser's variables."""
        return self._functions.inputs

    @property
    def outputs(self) -> tuple[Name, ...]:
        """The winner's variables."""
        return tuple(self._functions.outputs)

    @property
    def size(self) -> int:
        """The number of AND gates."""
        return self._functions.aig.gate_count()

    def evaluate(self, values: Mapping[Any, int]) -> dict[Name, Any]:
        """Return every output's value, given a value for each input that some function reads.

        A word has an integer under its name. A file declares no words, so there names like x[0] and
        x[1] count as one as soon as you give some input that way.
        """
        given, words = self._inputs_from(values, values_from)
        return grouped(self._answer(given), words)

    def _answer(self, given: Mapping[Any, object]) -> dict[Name, bool]:
        aig, outputs = self._functions.aig, self._functions.outputs
        nodes = filled(aig.size)
        for node, variable in enumerate(self.inputs, 1):
            if variable in given:
                nodes[node] = truth_value(given[variable], variable)
        aig.evaluate(nodes)
        return {name: nodes[lit >> 1] != lit & 1 for name, lit in outputs.items()}

    def _inputs_from(
        self, values: Mapping[Any, Any], bits_from: Callable[..., dict[Any, object]]
    ) -> tuple[dict[Any, object], tuple[WordShape, ...]]:
        """Return the values of single variables, and the words in which to answer."""
        words = self._functions.words
        given = bits_from(values, words)
        if not words and self._names_a_bus(values, given):
            if any(isinstance(key, Word) and key._is_signed for key, _ in values.items()):
                raise ValueError("a file has no signed words; read it with its `formula`")
            words = buses_in([*self.inputs, *self.outputs])
            given = bits_from(values, words)
        read = self._functions.aig.cone(list(self._functions.outputs.values()))
        for node, variable in enumerate(self.inputs, 1):
            if read[node] and variable not in given:
                raise ValueError(f"no value for variable {variable}, which a function reads")
        return given, words

    def _names_a_bus(self, values: Mapping[Any, int], given: Mapping[Any, object]) -> bool:
        lowest_bits = [f"{key}[0]" for key in given.keys() - self.inputs if isinstance(key, str)]
        has_word = any(isinstance(key, Word) for key, _ in values.items())
        return has_word or any(bit in self.inputs and bit not in given for bit in lowest_bits)

    @overload
    def evaluate_many(self, plays: Mapping[Any, Any], /) -> dict[Name, NDArray[Any]]: ...

    @overload
    def evaluate_many(self, plays: ArrayLike, /) -> NDArray[np.bool_]: ...

    def evaluate_many(
        self, plays: Mapping[Any, Any] | ArrayLike, /
    ) -> dict[Name, NDArray[Any]] | NDArray[np.bool_]:
        """Answer many plays at once.

        Give a dict as for `evaluate`, with a sequence of values under each name, and get a dict of
        arrays. Or give a play in each row of a table, with a column of booleans for each of
        `inputs`, and get a table with a column for each of `outputs`.
        """
        if not isinstance(plays, Mapping):
            return self._answers(plays)
        given, words = self._inputs_from(plays, columns_from)
        columns = {name: np.asarray(column) for name, column in given.items()}
        shapes = {column.shape for column in columns.values()}
        if len(shapes) != 1 or len(shape := shapes.pop()) != 1:
            raise ValueError("give each input a sequence of values, all of the same length")
        table = np.zeros((*shape, len(self.inputs)), dtype=np.bool_)
        for place, name in enumerate(self.inputs):
            if name in columns:
                table[:, place] = _truth_values(columns[name][:, None], 1)[:, 0]
        answers = dict(zip(self.outputs, self._answers(table).T, strict=True))
        return grouped(answers, words, column_of)

    def _answers(self, plays: ArrayLike) -> NDArray[np.bool_]:
        from sqpl._formula.simulation import batch_width, rows_of, simulate

        aig, roots = self._functions.aig, list(self._functions.outputs.values())
        table = _truth_values(plays, aig.inputs)
        answers = np.empty((len(table), len(roots)), dtype=np.bool_)
        step = 64 * batch_width(aig)
        for start in range(0, len(table), step):
            part = table[start : start + step]
            padded = np.zeros((aig.inputs, -(-len(part) // 64) * 64), dtype=np.bool_)
            padded[:, : len(part)] = part.T
            words = rows_of(simulate(aig, np.packbits(padded, axis=1).view(np.int64)), roots)
            bits = np.unpackbits(words.view(np.uint8), axis=1)
            answers[start : start + step] = bits[:, : len(part)].T
        return answers

    def write(self, path: str | os.PathLike[str], *, convention: str = "caqe") -> None:
        """Save it, whole or not at all, in the format that the name's ending asks for.

        `.aig` is binary AIGER, `.v` Verilog, `.dot` or `.gv` Graphviz, and any other ASCII AIGER.
        AIGER follows the `convention` "caqe", "qbfcert", "pedant" or "qaiger". Raises `InputError`
        if that cannot hold this certificate. Synthesized functions also go to `.blif`, and have
        buses in Verilog.
        """
        write_whole(path, self._rendered(path, convention))

    def _rendered(self, path: str | os.PathLike[str], convention: str) -> Iterable[bytes]:
        require_fit(path, convention)
        functions, export = self._functions, _EXPORTS.get(_ending(path))
        if functions.wherever_possible and _ending(path) in (".v", ".blif"):
            from sqpl._formats import blif, verilog

            return (verilog.render_with_buses if export else blif.render)(functions)
        if export:
            from sqpl._formats import graphviz, verilog

            return (verilog.render if export == "Verilog" else graphviz.render)(functions)
        if objection := conventions.objection_to(convention, functions):
            raise InputError(objection, os.fspath(path))
        return conventions.render(functions, convention, binary=_ending(path) == ".aig")

    def _as_clauses(self) -> Iterable[bytes]:
        from sqpl._formats import clausal_model

        return clausal_model.render(self._functions)

    def _summary(self) -> str:
        kind = {True: "Skolem", False: "Herbrand", None: "synthesized"}[self.value]
        return f"{len(self.outputs)} {kind} functions, {self.size} gates"

    def _repr_html_(self) -> str:
        from sqpl._api.notebook import functions_html

        return functions_html(f"Certificate: {self._summary()}", self._functions, self.evaluate)

    def __repr__(self) -> str:
        return f"<sqpl.Certificate: {self._summary()}>"


def read_certificate(source: Source, *, formula: Formula | None = None) -> Certificate:
    """Read ASCII or binary AIGER, in any of the four conventions, from a path or an open file.

    The `formula` is needed to read the convention "qbfcert", and to write "qaiger" afterwards.
    """
    document = None if formula is None else document_in(formula, "formula=")
    return Certificate._parsed(read_bytes(source), name_of(source), document)


def require_fit(
    path: str | os.PathLike[str], convention: str, formula: Formula | None = None
) -> None:
    """Raise the `InputError` that writing would, as far as that is known before solving."""
    export, objection = _EXPORTS.get(_ending(path)), None
    if convention not in CONVENTIONS:
        listed = ", ".join(CONVENTIONS)
        raise InputError(f"unknown convention {convention!r}; the conventions are {listed}")
    if export and convention != "caqe":
        objection = f"the {convention} convention is for AIGER, not {export}"
    elif convention == "qbfcert" and _ending(path) == ".aig":
        objection = "the qbfcert convention needs ASCII AIGER; end the name in .aag"
    elif not export and formula is not None:
        objection = conventions.objection_to_names(convention, formula._document.names.tolist())
    if objection:
        raise InputError(objection, os.fspath(path))


def require_fit_for_circuit(path: str, formula: Formula | None, needs_ending: bool = False) -> None:
    """Like `require_fit`, for synthesized functions."""
    if needs_ending and not is_circuit_name(path) and _ending(path) != ".blif":
        raise InputError("end the circuit's name in .aag, .aig, .v, .blif or .dot", path)
    if _ending(path) != ".blif":
        require_fit(path, "caqe", formula)


def is_circuit_name(path: str) -> bool:
    return _ending(path) in (".aag", ".aig", *_EXPORTS)


def _ending(path: str | os.PathLike[str]) -> str:
    return "".join(os.fspath(path).lower().rpartition(".")[1:])


def _truth_values(plays: ArrayLike, columns: int) -> NDArray[np.bool_]:
    table = np.asarray(plays)
    if table.ndim != 2 or table.shape[1] != columns:
        raise ValueError(f"expected an array of shape (plays, {columns}), not {table.shape}")
    if table.dtype != np.bool_ and not ((table == 0) | (table == 1)).all():
        raise ValueError("each entry must be a boolean, 0 or 1")
    return table.astype(np.bool_, copy=False)
