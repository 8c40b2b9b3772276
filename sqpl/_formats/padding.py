"""Let evidence pass between clauses and the copy that `sqpl convert` pads to meet QDIMACS 1.1.

Rule: the copy has one more innermost existential t, the last clause `t`, and `-t` for each empty
clause. Evidence that names t is about the copy, and evidence that does not is about the original.

Soundness: the two formulas have the same truth value, and the evidence is checked in full.
"""

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from sqpl._containers.arrays import Vector, starts_of
from sqpl._formats.numbering import fresh_numbers
from sqpl._formats.standard import standardized
from sqpl._formula.aig import FALSE, TRUE, Aig
from sqpl._formula.document import Document, Name
from sqpl._formula.pcnf import Pcnf
from sqpl._formula.prefix import closed_up
from sqpl._formula.sets import renumbered_sets
from sqpl._steps.functions import Functions


def subject_of_proof(document: Document, variables: Vector) -> Document:
    """Return the formula with or without padding, as a proof over these names has it."""
    if not isinstance(document.formula, Pcnf):
        return document
    if padding := _padding(document):
        return document if document.names[padding] in variables else _without(document, padding)
    padded = standardized(document)
    if padded is document or padded.names[-1] not in variables:
        return document
    order = np.argsort(padded.names)  # The new name may fill a gap, and names must ascend.
    formula, numbers = padded.clauses, np.argsort(order).astype(np.int32)
    literals = numbers[np.abs(formula.literals)] * np.sign(formula.literals)
    formula = Pcnf(formula.levels[order], literals, formula.starts)
    sets = padded.sets and renumbered_sets(padded.sets, order.tolist())
    return Document(formula, padded.names[order], padded.declared_variables, sets=sets)


def with_fitting_padding(document: Document, functions: Functions) -> Functions:
    """Add t = true if the formula has t, and drop that function, or an unread t, if it has not."""
    if not isinstance(document.formula, Pcnf):
        return functions
    if padding := _padding(document):
        name = int(document.names[padding])
        if not functions.value or name in functions.outputs:
            return functions
        return replace(functions, outputs={**functions.outputs, name: TRUE})
    padded = standardized(document)
    if padded is document:
        return functions
    name = int(padded.names[-1])
    if not functions.value:
        return without_spare(functions, {name}.intersection(functions.inputs))
    outputs = {key: lit for key, lit in functions.outputs.items() if (key, lit) != (name, TRUE)}
    return replace(functions, outputs=outputs)


def _padding(document: Document) -> int:
    """Return t if padding some formula gives exactly this one, and otherwise 0."""
    formula = document.formula
    assert isinstance(formula, Pcnf)
    lengths = np.diff(formula.starts)
    if not len(lengths) or lengths[-1] != 1:
        return 0
    last = int(formula.literals[-1])
    if last < 0 or formula.universal[last] or last in document.free:
        return 0
    is_innermost = formula.levels[last] == formula.levels.max() or document.sets is not None
    negations = np.count_nonzero(formula.literals[formula.starts[:-1][lengths == 1]] == -last)
    if not is_innermost or np.count_nonzero(np.abs(formula.literals) == last) != negations + 1:
        return 0
    original, name = _without(document, last), int(document.names[last])
    is_fresh = fresh_numbers(original.names, 1, name - 1)[0] == name
    return last if is_fresh and standardized(original) is not original else 0


def _without(document: Document, padding: int) -> Document:
    formula = document.formula
    assert isinstance(formula, Pcnf)
    is_kept = np.abs(formula.literals) != padding
    kept = formula.literals[is_kept]
    lengths = np.bincount(formula.clause_of_literal()[is_kept], minlength=formula.clause_count)
    original = Pcnf(
        closed_up(np.delete(formula.levels, padding)),
        kept - np.sign(kept) * (np.abs(kept) > padding),
        starts_of(lengths[:-1]),
    )
    others = [variable for variable in range(len(formula.levels)) if variable != padding]
    sets = document.sets and renumbered_sets(document.sets, others)
    return Document(original, document.names[others], document.declared_variables, sets=sets)


def without_spare(functions: Functions, names: Collection[Name]) -> Functions:
    """Drop the outputs of these names, and the inputs of these names that no function reads."""
    if not names:
        return functions
    outputs = {name: lit for name, lit in functions.outputs.items() if name not in names}
    is_read = functions.aig.cone(list(outputs.values()))
    inputs: list[Name] = []
    images = [FALSE]
    for node, name in enumerate(functions.inputs, 1):
        is_kept = is_read[node] or name not in names
        inputs += [name] if is_kept else []
        images.append(2 * len(inputs) if is_kept else FALSE)
    aig = Aig(len(inputs))
    copies = aig.copy_from(functions.aig, list(outputs.values()), images)
    named = dict(zip(outputs, copies, strict=True))
    return replace(functions, aig=aig, inputs=tuple(inputs), outputs=named)
