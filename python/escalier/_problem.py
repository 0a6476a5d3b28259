"""A user's polynomials as the library takes them, with the way back to the user's types."""

import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from . import _native, _text
from ._errors import InputError
from ._ideal import Ideal
from ._native import Polynomial, Ring
from ._results import Basis


def _same(value: Any) -> Any:
    return value


@dataclass
class Problem:
    """A system in a ring of ours."""

    ring: Ring
    #: One list as text, or polynomials of the ring.
    equations: str | list[Polynomial]
    #: The user's object for each variable.
    keys: Sequence[Any]
    #: From a field element, from a polynomial, and from a whole basis.
    value: Callable[[_text.Value], Any] = _same
    polynomial: Callable[[Polynomial], Any] = _same
    basis: Callable[[Basis], Sequence[Any]] = _same


def comes_from(item: object, package: str) -> bool:
    """Whether an object is of a package's type. That package is not imported."""
    return any(str(kind.__module__).partition(".")[0] == package for kind in type(item).__mro__)


def listed(given: Any) -> list[Any]:
    """The items of a collection, or one item alone."""
    if comes_from(given, "sage") and hasattr(given, "ring") and hasattr(given, "gens"):
        return list(given.gens())
    if isinstance(given, Ideal):
        return list(given.generators) or [given.ring(0)]
    if comes_from(given, "sympy"):
        from . import _sympy

        return _sympy.listed(given)
    if isinstance(given, bytes | bytearray | Mapping):
        raise InputError(f"a list or a text is needed, not {type(given).__name__}")
    is_single = isinstance(given, str) or hasattr(given, "parent") or not isinstance(given, Iterable)
    return [given] if is_single else list(given)


def read(polynomials: Any, variables: Any, field: Any, order: str) -> Problem:
    """The problem of the arguments of `groebner` and `solve`."""
    items = listed(polynomials)
    named = [] if variables is None else listed(variables)
    if any(comes_from(item, "sage") and hasattr(item, "monomials") for item in items + named):
        from . import _sage

        return _sage.read(items, variables, field, order)
    if any(comes_from(item, "sympy") for item in items + named):
        from . import _sympy

        return _sympy.read(items, variables if isinstance(variables, str | None) else named, field, order)
    names = None if variables is None else _text.names(variables if isinstance(variables, str) else named)
    if any(isinstance(item, Polynomial) for item in items):
        return _read_ours(items, names, field, order)
    text = _text.joined([_text.of_value(item) for item in items])
    used = _native.names_in(text)
    _text.refuse_python_numbers(text, [name for name in used if name not in (names or [])])
    ring = ring_for(used, names, field, order)
    return Problem(ring, text, ring.names)


def ring_for(used: Sequence[str], variables: Sequence[str] | None, field: Any, order: str) -> Ring:
    """The ring in which the `used` names are variables; or, if some are given, the others are parameters."""
    taken = {*Ring([], field).field_names, *(variables or [])}
    others = [name for name in used if name not in taken]
    if others and variables is not None and not set(variables) & set(used):
        warnings.warn(f"none of the variables occurs, and {', '.join(others)} are taken as parameters", stacklevel=2)
    return Ring(others, field, order) if variables is None else Ring(variables, field, order, others)


def _read_ours(items: list[Any], variables: list[str] | None, field: Any, order: str) -> Problem:
    rings = {item.ring for item in items if isinstance(item, Polynomial)}
    if len(rings) > 1:
        raise InputError("the polynomials belong to different rings")
    own = rings.pop()
    ring = ring_for(own.names, variables, own.field if field is None else field, order)
    return Problem(ring, [ring(item) for item in items], ring.names)
