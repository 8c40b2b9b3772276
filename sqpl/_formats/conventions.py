"""The four ways in which tools keep a certificate in AIGER.

| Convention | A variable is told by | The truth value is told by |
|---|---|---|
| caqe | its name as symbol | an output `result`, constant 1 or 0 |
| pedant | its number as symbol | nothing: it is always true |
| qaiger | the symbol `level name` | the parity of the levels |
| qbfcert | its AIGER index | the quantifiers in the formula |

Pedant's checker refuses an output for a free variable, so there a comment holds their values.
Another comment marks synthesized functions, which claim no truth value. It never decides what is
checked.
"""

import re
from collections.abc import Collection, Container, Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from sqpl._errors import InputError
from sqpl._formats import aiger
from sqpl._formats.aiger import Contents, unescaped
from sqpl._formula.aig import FALSE, TRUE
from sqpl._formula.document import Document, Name, name_from
from sqpl._formula.pcnf import Pcnf
from sqpl._steps.functions import Functions

_LEVEL_AND_NAME = re.compile(r"([0-9]{1,10})\s+(.+)")
_HOW_TO_GET_SYMBOLS = "Yosys keeps names with `write_aiger -symbols`, and ABC with `-s`"
_FREE = "free variables:"
_SYNTHESIZED = "synthesized: these functions meet the specification wherever that is possible"


def objection_to_names(convention: str, names: Iterable[Name]) -> str | None:
    """Say why the convention cannot hold these variables, if it cannot."""
    for name in names:
        if isinstance(name, str):
            if convention in ("qbfcert", "pedant"):
                return f"the {convention} convention takes numbered variables only, not {name!r}"
            # Reading text turns a typeset minus sign into a plain one.
            is_visible = name.replace("\t", " ").isprintable()
            if not name or not is_visible or name != name.strip() or "\u2212" in name:
                return f"the name {name!r} cannot be an AIGER symbol"
    return None


def objection_to(convention: str, functions: Functions) -> str | None:
    """Say why the convention cannot hold these functions, if it cannot."""
    names = [*functions.inputs, *functions.outputs]
    if convention != "caqe" and functions.wherever_possible:
        return f"synthesized functions are written in the caqe convention, not in {convention}"
    if convention == "pedant" and not functions.value:
        return "the pedant convention holds only Skolem functions, and this formula is false"
    if convention in ("qbfcert", "qaiger") and not names:
        return f"without variables, the {convention} convention cannot tell true from false"
    if convention == "qbfcert" and len(set(names)) < len(names):
        return "the qbfcert convention cannot hold a variable that is both input and output"
    if convention == "qaiger" and not all(name in functions.levels for name in names):
        return "the qaiger convention needs each variable's level; read it with its formula"
    if convention in ("qbfcert", "qaiger") and not _agrees_with_levels(functions):
        return f"the {convention} convention cannot hold functions for the wrong player's variables"
    return objection_to_names(convention, names)


def _agrees_with_levels(functions: Functions) -> bool:
    value, levels = functions.value, functions.levels
    return all(levels.get(name, value) % 2 == value for name in functions.inputs) and all(
        levels.get(name, not value) % 2 != value for name in functions.outputs
    )


def render(functions: Functions, convention: str, binary: bool) -> Iterator[bytes]:
    """There must be no objection to it."""
    if convention == "qbfcert":
        return _indexed(functions)
    comments = []
    if convention == "pedant":
        every = functions.outputs.items()
        free = {name: lit for name, lit in every if name in functions.free and lit in (FALSE, TRUE)}
        functions = replace(functions, outputs={n: lit for n, lit in every if n not in free})
        values = [f"{'' if lit == TRUE else '-'}{name}" for name, lit in free.items()]
        comments = [" ".join([_FREE, *values])] if free else []
    comments += [_SYNTHESIZED] * functions.wherever_possible
    inputs, outputs = (
        [f"{functions.levels[name]} {name}" if convention == "qaiger" else str(name) for name in v]
        for v in (functions.inputs, functions.outputs)
    )
    literals = list(functions.outputs.values())
    if convention == "caqe":
        outputs.append("result")
        literals.append(TRUE if functions.value else FALSE)
    return aiger.render(aiger.Contents(functions.aig, literals, inputs, outputs, comments), binary)


def _indexed(functions: Functions) -> Iterator[bytes]:
    aig = functions.aig
    variables = np.array([*functions.inputs, *functions.outputs], dtype=np.int64)
    last = max(int(variables.max()), functions.declared_variables)
    auxiliary = last + 1 + np.arange(aig.gate_count())
    own = 2 * np.concatenate([[0], variables[: aig.inputs], auxiliary])
    left, right = (own[side >> 1] | side & 1 for side in aig.fanins())
    roots = np.array(list(functions.outputs.values()), dtype=np.int64)
    counts = f"{last + len(auxiliary)} {aig.inputs} 0 {len(roots)} {len(auxiliary) + len(roots)}"
    yield "".join(f"{line}\n" for line in [f"aag {counts}", *(2 * variables).tolist()]).encode()
    yield from aiger.gate_rows(np.column_stack([own, left, right])[aig.inputs + 1 :])
    # False is written as 0 and 0, because SQval rejects a lone 0.
    copies = [2 * variables[aig.inputs :], own[roots >> 1] | roots & 1, roots != FALSE]
    yield from aiger.gate_rows(np.column_stack(copies))


def functions_in(contents: Contents, source: str, document: Document | None) -> Functions:
    """Read any convention. Only qbfcert needs the formula.

    Given that, symbols are matched with its names however a tool has spelled them.
    """
    symbols = [*contents.input_symbols, *contents.output_symbols]
    known = document.numbers() if document else {}
    names = _with_offsets([_name_for(symbol, known) for symbol in symbols], known)
    try:
        if (position := _position_of_result(contents, names, known)) is not None:
            functions = _from_caqe(contents, names, position)
        elif not any(symbols) and not _free_values(contents):
            functions = _from_qbfcert(contents, document)
        elif symbols and names[0] not in known and _LEVEL_AND_NAME.fullmatch(symbols[0]):
            functions = _from_qaiger(contents, symbols)
        else:
            functions = _without_result(contents, names, document)
    except InputError as error:
        raise InputError(error.cause, source) from None
    if functions.value and _SYNTHESIZED in map(str.strip, contents.comments):
        functions = replace(functions, wherever_possible=True)
    return functions.about(document) if document else functions


def _name_for(symbol: str, known: Container[Name]) -> Name:
    """Undo the backslash of Yosys and ABC, and the percent signs of sqpl's Verilog and BLIF."""
    if (name := name_from(symbol)) in known or isinstance(name, int):
        return name
    from urllib.parse import unquote

    bare = symbol.removeprefix("\\")
    for word in bare, unquote(bare), f"{bare}[0]", bare.removesuffix("[0]"):
        if name_from(word) in known:
            return name_from(word)
    return name_from(unescaped(symbol))


def _with_offsets(names: list[Name], known: Collection[Name]) -> list[Name]:
    """Yosys counts the bits of a bus from 0, wherever its range begins."""
    if all(name in known for name in names if isinstance(name, str) and name.endswith("[0]")):
        return names
    own, shifted = buses_in(known), dict[str, str]()
    for bus, bits in buses_in(names).items():
        first = min(own.get(bus, [0]))
        if bits == list(range(len(bits))) and own.get(bus) == [first + bit for bit in bits]:
            shifted |= {f"{bus}[{bit}]": f"{bus}[{first + bit}]" for bit in bits}
    return [shifted.get(name, name) if isinstance(name, str) else name for name in names]


def buses_in(names: Iterable[Name]) -> dict[str, list[int]]:
    """Return each bus's indices in ascending order."""
    from sqpl._formats.verilog import BIT

    buses: dict[str, list[int]] = {}
    for bit in filter(None, map(BIT.fullmatch, map(str, names))):
        buses.setdefault(bit[1], []).append(int(bit[2]))
    return {bus: sorted(bits) for bus, bits in buses.items()}


def _position_of_result(
    contents: Contents, names: Sequence[Name], known: Container[Name]
) -> int | None:
    """Return which output gives the truth value: the last constant `result` that is no variable's.

    Beside a variable of that name, sqpl's Verilog calls it `result_`.
    """
    spelling = re.compile("result_*" if "result" in known else "result", re.IGNORECASE)
    for position in reversed(range(len(contents.outputs))):
        name = names[contents.aig.inputs + position]
        is_constant = contents.outputs[position] in (FALSE, TRUE)
        is_result = is_constant and isinstance(name, str) and spelling.fullmatch(name)
        if is_result and (name not in known or names.count(name) > 1):
            return position
    return None


def _from_caqe(contents: Contents, names: Sequence[Name], position: int) -> Functions:
    outputs, others = list(contents.outputs), list(names)
    del others[contents.aig.inputs + position]
    value = outputs.pop(position) == TRUE
    return _named(replace(contents, outputs=outputs), value, others)


def _without_result(
    contents: Contents, names: Sequence[Name], document: Document | None
) -> Functions:
    """These are Skolem functions, as Pedant's, unless the formula makes every output universal."""
    functions = _named(contents, True, names)
    unlisted = []
    if document:
        universals = set(document.names[document.formula.universal].tolist())
        if functions.outputs and universals.issuperset(functions.outputs):
            return replace(functions, value=False)
        unlisted = document.names[document.free].tolist()
    # Pedant's own functions win whatever the free variables are, so false will do for those.
    free = {name: FALSE for name in unlisted if isinstance(name, int)} | _free_values(contents)
    inputs = set(functions.inputs)
    free = {name: literal for name, literal in free.items() if name not in inputs}
    return replace(functions, outputs=free | functions.outputs, free=frozenset(free))


def _free_values(contents: Contents) -> dict[Name, int]:
    lines = [line.removeprefix(_FREE) for line in contents.comments if line.startswith(_FREE)]
    words = re.findall(r"(-?)([0-9]+)", " ".join(lines))
    return {name_from(digits): FALSE if sign else TRUE for sign, digits in words}


def _from_qaiger(contents: Contents, symbols: Sequence[str]) -> Functions:
    names, levels = [], []
    for symbol in symbols:
        match = _LEVEL_AND_NAME.fullmatch(symbol)
        if not match:
            raise InputError(f"expected every symbol to be a level and a name, not {symbol!r}")
        levels.append(int(match[1]))
        names.append(name_from(match[2]))
    functions = _named(contents, _claim(contents, levels[0], 0), names)
    functions = replace(functions, levels=dict(zip(names, levels, strict=True)))
    if not _agrees_with_levels(functions):
        raise InputError(
            "the inputs' levels must be all odd and the outputs' all even, or reversed"
        )
    return functions


def _from_qbfcert(contents: Contents, document: Document | None) -> Functions:
    from sqpl._formats.tseitin import aliases

    if not contents.aig.inputs and not contents.outputs:
        # An empty strategy can only be that of a player without variables.
        value = document is None or not document.formula.owned_by(existential=True)
        return _named(contents, value, [])
    if not contents.listed:
        cause = "it has no symbols, and binary AIGER does not keep variable numbers"
        raise InputError(f"{cause}; {_HOW_TO_GET_SYMBOLS}")
    if any(literal & 1 or literal == FALSE for literal in contents.listed):
        cause = "it has no symbols, so each output must be twice its variable's number"
        raise InputError(f"{cause}; {_HOW_TO_GET_SYMBOLS}")
    if document is None:
        raise InputError("it has no symbols, as in the qbfcert convention, which needs the formula")
    indices = [literal >> 1 for literal in contents.listed]
    functions = _named(contents, True, indices).about(document)
    alias = aliases(document, indices)
    for position, index in enumerate(indices):
        if (level := functions.levels.get(alias.get(index, index))) is not None:
            return replace(functions, value=_claim(contents, level, position))
        if isinstance(document.formula, Pcnf):
            cause = f"it has no symbols, and its index {index} is no variable of the formula"
            raise InputError(cause)
    return replace(functions, value=_claim(contents, 0, 0))  # All are gates, and so existential.


def _claim(contents: Contents, level: int, position: int) -> bool:
    """Return the truth value, given the level at one position among the inputs and outputs."""
    return (level % 2 == 1) == (position < contents.aig.inputs)


def _named(contents: Contents, value: bool, names: Sequence[Name]) -> Functions:
    inputs, outputs = names[: contents.aig.inputs], names[contents.aig.inputs :]
    for kind, group in ("input", inputs), ("output", outputs):
        seen = set()
        for index, name in enumerate(group):
            if name == "":
                raise InputError(f"{kind} {index} needs a variable number or name as symbol")
            if name in seen:
                raise InputError(f"two {kind}s stand for variable {name}")
            seen.add(name)
    literals = dict(zip(outputs, contents.outputs, strict=False))
    return Functions(value, contents.aig, tuple(inputs), literals)
