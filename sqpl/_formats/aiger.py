"""AIGER without latches, ASCII and binary: a graph, its outputs, symbols and comments.

What they mean is left to `conventions.py` for certificates and to QAIGER for formulas. The format
is Biere's, version 20071012, with the bad-state and constraint literals of version 1.9.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from sqpl._containers.arrays import Vector, to_ints, to_vector
from sqpl._errors import InputError
from sqpl._formats.source import as_text
from sqpl._formula.aig import FALSE, Aig
from sqpl._formula.document import MOST_UNLISTED

_GATES_AT_ONCE = 1 << 16
_ESCAPED = re.compile(r"\\[0-9$\\]")
_PLAIN_LINES = rb"((?:\d{1,9}\n)*+)((?:\d{1,9} \d{1,9} \d{1,9}\n)*+)"


@dataclass(frozen=True, eq=False)
class Contents:
    """`outputs` are literals of `aig`. Each input and output has a symbol, which may be empty.

    `listed` holds the literals by which an ASCII file lists its inputs and then its outputs.
    `bad` and `constraints` are literals of `aig` too. Rendering ignores these three.
    """

    aig: Aig
    outputs: Sequence[int]
    input_symbols: Sequence[str]
    output_symbols: Sequence[str]
    comments: Sequence[str] = ()
    listed: Sequence[int] = ()
    bad: Sequence[int] = ()
    constraints: Sequence[int] = ()


def unescaped(symbol: str) -> str:
    """Yosys puts a backslash before a name that begins with a digit, `$` or a backslash."""
    return symbol[1:] if _ESCAPED.match(symbol) else symbol


def render(contents: Contents, binary: bool) -> Iterator[bytes]:
    aig, outputs = contents.aig, contents.outputs
    counts = f"{aig.size - 1} {aig.inputs} 0 {len(outputs)} {aig.gate_count()}"
    lines: list[object] = [f"{'aig' if binary else 'aag'} {counts}"]
    if not binary:
        lines += range(2, 2 * aig.inputs + 1, 2)
    yield "".join(f"{line}\n" for line in [*lines, *outputs]).encode()
    gates = np.column_stack([2 * np.arange(aig.size), *aig.fanins()])[aig.inputs + 1 :]
    yield from gate_rows(gates, binary)
    lines = [f"i{k} {symbol}" for k, symbol in enumerate(contents.input_symbols) if symbol]
    lines += [f"o{k} {symbol}" for k, symbol in enumerate(contents.output_symbols) if symbol]
    if contents.comments:
        lines += ["c", *contents.comments]
    yield "".join(f"{line}\n" for line in lines).encode()


def gate_rows(gates: Vector, binary: bool = False) -> Iterator[bytes]:
    """Each row holds a gate's literal and the two that it reads."""
    for start in range(0, len(gates), _GATES_AT_ONCE):
        part = gates[start : start + _GATES_AT_ONCE]
        if binary:
            yield _packed(-np.diff(part).ravel())
        else:
            yield ("%d %d %d\n" * len(part) % tuple(part.ravel().tolist())).encode()


def _packed(numbers: Vector) -> bytes:
    rests = numbers[:, None] >> 7 * np.arange(5)
    wanted = rests > 0
    wanted[:, 0] = True
    return ((rests & 0x7F) | (rests > 0x7F) << 7)[wanted].astype(np.uint8).tobytes()


def is_binary(content: bytes) -> bool:
    return content[:4] == b"aig "


def parse(content: bytes, source: str) -> Contents:
    """Read either form."""
    return _Parser(content if is_binary(content) else as_text(content, source), source).contents()


class _Parser:
    def __init__(self, content: bytes, source: str) -> None:
        self._content = content
        self._source = source
        self._position = 0
        self._line: int | None = 0
        # Each of the file's variables that is built so far, with its literal in our graph.
        self._built = {0: FALSE}

    def contents(self) -> Contents:
        binary, input_count, gate_count, (output_count, bad_count, constraint_count) = (
            self._header()
        )
        # The three kinds of literals are listed alike, one after the other.
        bad_end = output_count + bad_count
        root_count = bad_end + constraint_count
        aig = Aig(input_count)
        listed: list[int] = []
        if binary:
            literals = self._binary(aig, root_count, gate_count)
        else:
            plain = self._plain_ascii(aig, root_count, gate_count)
            literals, listed = plain or self._any_ascii(aig, root_count, gate_count)
        symbols = self._symbols(input_count, output_count, bad_count, constraint_count)
        return Contents(
            aig,
            literals[:output_count],
            *symbols,
            self._content[self._position :].decode(errors="replace").splitlines(),
            listed[: input_count + output_count],
            literals[output_count:bad_end],
            literals[bad_end:],
        )

    def _binary(self, aig: Aig, output_count: int, gate_count: int) -> list[int]:
        outputs = self._outputs(output_count)
        image = aig.conjoin_pairs(*map(to_ints, self._binary_gates(aig.inputs, gate_count)))
        nodes = [literal >> 1 for literal, _ in outputs]
        self._built = {node: image[node] for node in nodes if node < len(image)}
        return [self._literal(literal, line) for literal, line in outputs]

    def _plain_ascii(
        self, aig: Aig, output_count: int, gate_count: int
    ) -> tuple[list[int], list[int]] | None:
        """Like `_any_ascii`, in bulk. Return None unless all is correct, and gates are in order."""
        match = re.compile(_PLAIN_LINES).match(self._content, self._position)
        assert match is not None
        ports = aig.inputs + output_count
        if (match[1].count(b"\n"), match[2].count(b"\n")) != (ports, gate_count):
            return None
        numbers = np.fromstring(match[0], dtype=np.int32, sep=" ")
        gates = numbers[ports:].reshape(-1, 3)
        defined = np.concatenate([[0], numbers[: aig.inputs], gates[:, 0]])
        order = np.argsort(defined, kind="stable")
        ascending = defined[order]
        read = np.concatenate([gates[:, 1], gates[:, 2], numbers[aig.inputs : ports]])
        places = order[np.searchsorted(ascending, read, side="right") - 1]
        if (
            (defined & 1).any()
            or not np.diff(ascending).all()
            or (defined[places] != read & ~1).any()
        ):
            return None
        firsts, seconds, roots = np.split(2 * places + (read & 1), [gate_count, 2 * gate_count])
        if (np.maximum(firsts, seconds) >> 1 > aig.inputs + np.arange(gate_count)).any():
            return None
        image = to_vector(aig.conjoin_pairs(to_ints(firsts), to_ints(seconds)))
        self._position, self._line = match.end(), (self._line or 0) + ports + gate_count
        return (image[roots >> 1] ^ (roots & 1)).tolist(), numbers[:ports].tolist()

    def _any_ascii(
        self, aig: Aig, output_count: int, gate_count: int
    ) -> tuple[list[int], list[int]]:
        """Return the outputs' literals in `aig`, and the file's own for inputs and outputs."""
        inputs: list[int] = []
        for node in range(1, aig.inputs + 1):
            inputs += self._numbers(1, "an input")
            self._built[self._fresh(inputs[-1])] = 2 * node
        outputs = self._outputs(output_count)
        self._ascii_gates(aig, gate_count)
        literals = [self._literal(literal, line) for literal, line in outputs]
        return literals, inputs + [literal for literal, _ in outputs]

    def _outputs(self, count: int) -> list[tuple[int, int | None]]:
        return [(self._numbers(1, "an output")[0], self._line) for _ in range(count)]

    def _header(self) -> tuple[bool, int, int, tuple[int, int, int]]:
        """Return whether it is binary, and the counts I, A, and O, B and C."""
        if not self._content.strip():
            raise InputError("the file is empty", self._source)
        kind, *fields = self._fields("the header")
        if kind.lower() not in (b"aag", b"aig") or len(fields) < 5 or not _are_numbers(fields):
            raise self._error("expected the AIGER header 'aag M I L O A' or 'aig M I L O A'")
        largest, inputs, latches, outputs, gates, bad, constraints, *others = [
            *map(int, fields),
            0,
            0,
        ]
        if latches or any(others):
            raise self._error("latches, justice and fairness properties are not supported")
        binary = kind.lower() == b"aig"
        if max(0 if binary else inputs, outputs + bad + constraints, gates) > len(self._content):
            raise self._error("the header promises more than the file holds; is it cut short?")
        if binary and largest != inputs + gates:
            raise self._error("binary AIGER needs M = I + L + A")
        if inputs > len(self._content) + MOST_UNLISTED:  # Binary AIGER does not list its inputs.
            raise self._error(f"the limit is {MOST_UNLISTED:,} inputs that occur nowhere")
        return binary, inputs, gates, (outputs, bad, constraints)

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

    def _binary_gates(self, inputs: int, count: int) -> tuple[Vector, Vector]:
        """Return the first and the second literal that each gate reads."""
        self._line = None
        if count == 0:
            return np.arange(0), np.arange(0)
        data = np.frombuffer(self._content, dtype=np.uint8, offset=self._position)
        ends = np.flatnonzero(data < 0x80)[: 2 * count] + 1
        if len(ends) < 2 * count:
            raise self._error("the file ends inside the gates")
        lengths = np.diff(ends, prepend=0)
        starts = ends - lengths
        shifts = 7 * (np.arange(ends[-1]) - np.repeat(starts, lengths))
        deltas = np.add.reduceat((data[: ends[-1]] & 0x7F).astype(np.int64) << shifts, starts)
        nodes = np.arange(count) + inputs + 1
        firsts = 2 * nodes - deltas[::2]
        seconds = firsts - deltas[1::2]
        if lengths.max() > 5 or (deltas[::2] == 0).any() or (seconds < 0).any():
            raise self._error("the gates are damaged: one reads a literal that is not before it")
        self._position += int(ends[-1])
        return firsts, seconds

    def _symbols(self, *counts: int) -> tuple[list[str], list[str]]:
        """Return those of the inputs and the outputs. `counts` are I, O, B and C."""
        kinds = b"i", b"o", b"b", b"c"
        symbols = {kind: [""] * count for kind, count in zip(kinds, counts, strict=True)}
        while fields := self._next_line().split(maxsplit=1):
            kind, index = fields[0][:1].lower(), fields[0][1:]
            if kind == b"c" and not (symbols[kind] and index.isdigit()):
                break
            if kind == b"i":
                self._require_line_end()
            if kind not in symbols or not index.isdigit() or len(index) > 10 or len(fields) != 2:
                raise self._error("expected a symbol such as 'i0 7' or 'o0 8'")
            if int(index) >= len(symbols[kind]) or symbols[kind][int(index)]:
                raise self._error(f"symbol {fields[0].decode()} is out of range or given twice")
            try:
                symbols[kind][int(index)] = fields[1].decode()
            except UnicodeDecodeError:
                raise self._error(f"symbol {fields[0].decode()} is not UTF-8 text") from None
        return symbols[b"i"], symbols[b"o"]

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
        self._require_line_end()
        return list(map(int, fields))

    def _require_line_end(self) -> None:
        """Half a number or half an input's name would read like a whole one."""
        if self._content[self._position - 1] != ord("\n"):
            raise self._error(
                "the line has no end; is the file cut short? If not, add a line break"
            )

    def _fields(self, what: str) -> list[bytes]:
        fields = self._next_line().split()
        if not fields:
            raise self._error(f"the file ends where {what} should be")
        return fields

    def _next_line(self) -> bytes:
        """Return the next line that is not blank, stripped."""
        while self._position < len(self._content):
            end = self._content.find(b"\n", self._position) + 1 or len(self._content)
            line = self._content[self._position : end].strip()
            self._position = end
            if self._line is not None:
                self._line += 1
            if line:
                return line
        return b""

    def _error(self, cause: str) -> InputError:
        return InputError(cause, self._source, self._line)


def _are_numbers(fields: list[bytes]) -> bool:
    return all(field.isdigit() and len(field) <= 10 for field in fields)
