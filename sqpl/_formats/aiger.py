"""Certificates as AIGER, in the convention of CAQE and QuAbS.

Each symbol is a variable's number, and a last output `result` is 1 for Skolem functions and 0 for
Herbrand functions. The format is Biere's, version 20071012.
"""

from collections.abc import Iterator

import numpy as np

from sqpl._formula.aig import FALSE, TRUE, Aig
from sqpl._formula.arrays import Vector
from sqpl._formula.errors import InputError
from sqpl._formula.functions import Functions

_GATES_AT_ONCE = 1 << 16


def render(functions: Functions, binary: bool) -> Iterator[bytes]:
    aig = functions.aig
    outputs = [*functions.outputs.values(), TRUE if functions.value else FALSE]
    counts = f"{aig.size - 1} {aig.inputs} 0 {len(outputs)} {aig.gate_count()}"
    lines: list[object] = [f"{'aig' if binary else 'aag'} {counts}"]
    if not binary:
        lines += range(2, 2 * aig.inputs + 1, 2)
    yield "".join(f"{line}\n" for line in [*lines, *outputs]).encode()
    gates = np.column_stack([2 * np.arange(aig.size), *aig.fanins()])[aig.inputs + 1 :]
    for start in range(0, len(gates), _GATES_AT_ONCE):
        part = gates[start : start + _GATES_AT_ONCE]
        if binary:
            yield _packed(-np.diff(part).ravel())
        else:
            yield ("%d %d %d\n" * len(part) % tuple(part.ravel().tolist())).encode()
    symbols = [f"i{k} {name}\n" for k, name in enumerate(functions.inputs)]
    symbols += [f"o{k} {name}\n" for k, name in enumerate([*functions.outputs, "result"])]
    yield "".join(symbols).encode()


def _packed(numbers: Vector) -> bytes:
    rests = numbers[:, None] >> 7 * np.arange(5)
    wanted = rests > 0
    wanted[:, 0] = True
    return ((rests & 0x7F) | (rests > 0x7F) << 7)[wanted].astype(np.uint8).tobytes()


def is_binary(content: bytes) -> bool:
    return content[:4] == b"aig "


def parse(content: bytes, source: str) -> Functions:
    return _Parser(content, source).functions()


class _Parser:
    def __init__(self, content: bytes, source: str) -> None:
        self._content = content
        self._source = source
        self._position = 0
        self._line: int | None = 0
        # Each of the file's variables that is built so far, with its literal in our graph.
        self._built = {0: FALSE}

    def functions(self) -> Functions:
        binary, input_count, output_count, gate_count = self._header()
        aig = Aig(input_count)
        for node in range(1, input_count + 1):
            self._built[node if binary else self._fresh(self._numbers(1, "an input")[0])] = 2 * node
        outputs = [(self._numbers(1, "an output")[0], self._line) for _ in range(output_count)]
        if binary:
            self._binary_gates(aig, gate_count)
        else:
            self._ascii_gates(aig, gate_count)
        literals = [self._literal(literal, line) for literal, line in outputs]
        input_names, output_names = self._symbols(input_count, output_count)
        if output_names[-1:] != [b"result"] or literals[-1] not in (FALSE, TRUE):
            raise InputError("the last output must be a constant named 'result'", self._source)
        inputs = self._variables(input_names, "input")
        defined = self._variables(output_names[:-1], "output")
        named = dict(zip(defined, literals, strict=False))
        return Functions(literals[-1] == TRUE, aig, inputs, named)

    def _header(self) -> tuple[bool, int, int, int]:
        if not self._content.strip():
            raise InputError("the file is empty", self._source)
        kind, *fields = self._fields("the header")
        if kind.lower() not in (b"aag", b"aig") or len(fields) < 5 or not _are_numbers(fields):
            raise self._error("expected the AIGER header 'aag M I L O A' or 'aig M I L O A'")
        largest, inputs, latches, outputs, gates, *others = map(int, fields)
        if latches or any(others):
            raise self._error("a certificate has no latches, properties or constraints")
        if max(inputs, outputs, gates) > len(self._content):
            raise self._error("the header promises more than the file holds; is it cut short?")
        binary = kind.lower() == b"aig"
        if binary and largest != inputs + gates:
            raise self._error("binary AIGER needs M = I + L + A")
        return binary, inputs, outputs, gates

    def _ascii_gates(self, aig: Aig, count: int) -> None:
        built = self._built
        waiting: dict[int, tuple[int, int, int | None]] = {}
        for _ in range(count):
            gate, first, second = self._numbers(3, "a gate")
            node = self._fresh(gate)
            if node in waiting:
                raise self._error(f"literal {gate} is defined twice")
            if first >> 1 in built and second >> 1 in built:
                built[node] = aig.conjoin(
                    built[first >> 1] ^ (first & 1), built[second >> 1] ^ (second & 1)
                )
            else:
                waiting[node] = first, second, self._line
        for root in waiting:
            path = {} if root in built else {root: None}  # A stack with fast membership.
            while path:
                node = next(reversed(path))
                first, second, line = waiting[node]
                below = [n for n in (first >> 1, second >> 1) if n in waiting and n not in built]
                if not below:
                    built[node] = aig.conjoin(
                        self._literal(first, line), self._literal(second, line)
                    )
                    path.popitem()
                elif below[0] in path:
                    raise InputError(f"gate {2 * node} is on a cycle", self._source, line)
                else:
                    path[below[0]] = None

    def _binary_gates(self, aig: Aig, count: int) -> None:
        self._line = None
        if count == 0:
            return
        data = np.frombuffer(self._content, dtype=np.uint8, offset=self._position)
        ends = np.flatnonzero(data < 0x80)[: 2 * count] + 1
        if len(ends) < 2 * count:
            raise self._error("the file ends inside the gates")
        lengths = np.diff(ends, prepend=0)
        starts = ends - lengths
        shifts = 7 * (np.arange(ends[-1]) - np.repeat(starts, lengths))
        deltas = np.add.reduceat((data[: ends[-1]] & 0x7F).astype(np.int64) << shifts, starts)
        nodes = np.arange(count) + aig.inputs + 1
        firsts = 2 * nodes - deltas[::2]
        seconds = firsts - deltas[1::2]
        if lengths.max() > 5 or (deltas[::2] == 0).any() or (seconds < 0).any():
            raise self._error("the gates are damaged: one reads a literal that is not before it")
        self._position += int(ends[-1])
        built = self._built
        for node, first, second in zip(
            nodes.tolist(), firsts.tolist(), seconds.tolist(), strict=True
        ):
            built[node] = aig.conjoin(
                built[first >> 1] ^ (first & 1), built[second >> 1] ^ (second & 1)
            )

    def _symbols(self, inputs: int, outputs: int) -> tuple[list[bytes], list[bytes]]:
        names = {b"i": [b""] * inputs, b"o": [b""] * outputs}
        while fields := self._next_fields():
            kind, index = fields[0][:1].lower(), fields[0][1:]
            if kind == b"c":
                break
            if kind not in names or not _are_numbers([index]) or len(fields) != 2:
                raise self._error("expected a symbol such as 'i0 7' or 'o0 8'")
            if int(index) >= len(names[kind]) or names[kind][int(index)]:
                raise self._error(f"symbol {fields[0].decode()} is out of range or given twice")
            names[kind][int(index)] = fields[1].lower()
        return names[b"i"], names[b"o"]

    def _variables(self, names: list[bytes], kind: str) -> tuple[int, ...]:
        variables: dict[int, None] = {}
        for index, name in enumerate(names):
            if not _are_numbers([name]):
                raise InputError(f"{kind} {index} needs a variable number as symbol", self._source)
            if int(name) in variables:
                raise InputError(f"two {kind}s stand for variable {int(name)}", self._source)
            variables[int(name)] = None
        return tuple(variables)

    def _fresh(self, literal: int) -> int:
        if literal & 1 or literal == 0:
            raise self._error(f"literal {literal} cannot be defined: it must be even and not 0")
        if literal >> 1 in self._built:
            raise self._error(f"literal {literal} is defined twice")
        return literal >> 1

    def _literal(self, literal: int, line: int | None) -> int:
        if literal >> 1 not in self._built:
            raise InputError(f"literal {literal} is never defined", self._source, line)
        return self._built[literal >> 1] ^ (literal & 1)

    def _numbers(self, count: int, what: str) -> list[int]:
        fields = self._fields(what)
        if len(fields) != count or not _are_numbers(fields):
            raise self._error(f"expected {what}: {count} unsigned number{'s' * (count > 1)}")
        return list(map(int, fields))

    def _fields(self, what: str) -> list[bytes]:
        fields = self._next_fields()
        if not fields:
            raise self._error(f"the file ends where {what} should be")
        return fields

    def _next_fields(self) -> list[bytes]:
        """Return the words of the next line that has any."""
        while self._position < len(self._content):
            end = self._content.find(b"\n", self._position) + 1 or len(self._content)
            fields = self._content[self._position : end].split()
            self._position = end
            if self._line is not None:
                self._line += 1
            if fields:
                return fields
        return []

    def _error(self, cause: str) -> InputError:
        return InputError(cause, self._source, self._line)


def _are_numbers(fields: list[bytes]) -> bool:
    return all(field.isdigit() and len(field) <= 10 for field in fields)
