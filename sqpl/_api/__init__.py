"""The definitions behind the names that `sqpl` exports."""

from sqpl._api.certificate import Certificate, Check, check, read_certificate
from sqpl._api.formula import Formula, read
from sqpl._api.solving import Result, solve
from sqpl._formula.errors import InputError, SolverError

__all__ = [
    "Certificate",
    "Check",
    "Formula",
    "InputError",
    "Result",
    "SolverError",
    "check",
    "read",
    "read_certificate",
    "solve",
]
