"""Gröbner bases and polynomial system solving over any field.

>>> solve(["x^2 + y^2 = 25", "x - y = 1"])
[{'x': -3, 'y': -4}, {'x': 4, 'y': 3}]

`groebner` and `solve` take strings, SymPy's objects and Sage's, and answer in kind. `Ring`, `Ideal` and `System` are
for those who build models.
"""

from ._errors import (
    Error,
    GaveUpError,
    InputError,
    JournalError,
    LimitError,
    MemoryLimitError,
    ParseError,
    PositiveDimensionError,
    TimeLimitError,
)
from ._functions import groebner, solve
from ._ideal import Ideal, PrimeComponent
from ._native import Polynomial, Ring, __version__
from ._options import Options, Progress
from ._results import Basis, ComplexInterval, Interval, Parametrization, Picture, Verdict
from ._system import Expression, System

__all__ = [
    "Basis",
    "ComplexInterval",
    "Error",
    "Expression",
    "GaveUpError",
    "Ideal",
    "InputError",
    "Interval",
    "JournalError",
    "LimitError",
    "MemoryLimitError",
    "Options",
    "Parametrization",
    "ParseError",
    "Picture",
    "Polynomial",
    "PositiveDimensionError",
    "PrimeComponent",
    "Progress",
    "Ring",
    "System",
    "TimeLimitError",
    "Verdict",
    "__version__",
    "groebner",
    "solve",
]

# Pickles then name the public path, which stays when the files move.
for _name in __all__:
    if isinstance(globals()[_name], type) and globals()[_name].__module__ != __name__:
        globals()[_name].__module__ = __name__
