"""Recursion without the call stack, which a prefix of a thousand blocks would overflow."""

from collections.abc import Generator
from typing import Any, TypeAlias, TypeVar

Value = TypeVar("Value")

# Write `result = yield call(...)` where a plain function would have `result = call(...)`.
Call: TypeAlias = Generator["Call[Any]", Any, Value]


def run(call: Call[Value]) -> Value:
    stack: list[Call[Any]] = [call]
    result: Any = None
    while stack:
        try:
            stack.append(stack[-1].send(result))
            result = None
        except StopIteration as returned:
            stack.pop()
            result = returned.value
    value: Value = result
    return value
