"""Sage's polynomials and ideals. This is imported only when one arrives."""

from typing import Any

from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from sage.structure.element import get_coercion_model

from . import _text
from ._errors import InputError
from ._native import Polynomial
from ._problem import Problem, ring_for

_ORDERS = ("degrevlex", "deglex", "lex")


def _number(number: Any) -> str:
    """The text of an integer, a rational number or a residue."""
    if number.parent().characteristic() != 0:
        return _text.of_value(int(number))
    return f"{_text.of_value(int(number.numerator()))}/{_text.of_value(int(number.denominator()))}"


def _sum(terms: list[tuple[str, Any]], names: list[str]) -> str:
    """The text of some coefficients, each with its exponents."""
    products = (
        "*".join([f"({coefficient})", *(f"{name}^{power}" for name, power in zip(names, powers, strict=True) if power)])
        for coefficient, powers in terms
    )
    return "+".join(products) or "0"


def _terms(polynomial: Any) -> list[tuple[Any, Any]]:
    """A ring in one variable has plain numbers as its exponents."""
    return [(own, powers if hasattr(powers, "__len__") else [powers]) for powers, own in polynomial.dict().items()]


def _element(element: Any) -> str:
    """The text of an element of a field that `_line` takes."""
    field = element.parent()
    if field in (QQ, ZZ) or field.is_prime_field():
        return _number(element)
    if _is_fraction_field(field):
        return f"({_polynomial(element.numerator())})/({_polynomial(element.denominator())})"
    return _sum([(_number(own), powers) for own, powers in _terms(element.polynomial())], [field.variable_name()])


def _polynomial(polynomial: Any) -> str:
    names = list(polynomial.parent().variable_names())
    return _sum([(_element(own), powers) for own, powers in _terms(polynomial)], names)


def _is_fraction_field(field: Any) -> bool:
    return "FractionField" in type(field).__name__ or "FpT" in type(field).__name__


def _line(field: Any) -> tuple[str, dict[str, Any]]:
    """The field line, and the elements that have names."""
    characteristic = _text.of_value(int(field.characteristic()))
    if field in (QQ, ZZ) or (field.is_field() and field.is_prime_field()):
        return characteristic, {}
    if _is_fraction_field(field):
        line, named = _line(field.base_ring())
        names = field.variable_names()
        return f"{line}({','.join(names)})", {**named, **dict(zip(names, field.gens(), strict=True))}
    is_simple = field.is_field() and field.is_exact() and hasattr(field, "polynomial")
    if not is_simple or not field.polynomial().base_ring().is_prime_field():
        raise InputError(f"{field} is not the rationals, a finite field, a number field, or fractions over those")
    name = field.variable_name()
    modulus = _sum([(_number(own), powers) for own, powers in _terms(field.polynomial())], [name])
    return f"{characteristic}[{name}]/({modulus})", {name: field.gen()}


def read(items: list[Any], variables: Any, field: Any, order: str) -> Problem:
    """The problem of some polynomials. The basis lies in their ring, with the order that was asked for."""
    if field is not None:
        raise InputError("Sage's polynomials have their own field; use their `change_ring` for another")
    named = (
        [] if variables is None or isinstance(variables, str) else [own for own in variables if hasattr(own, "parent")]
    )
    parent = get_coercion_model().common_parent(*items, *named)
    if not hasattr(parent.one(), "dict") or hasattr(parent, "cover_ring"):
        raise InputError(f"{parent} is not a polynomial ring")
    base = QQ if parent.base_ring() is ZZ else parent.base_ring()
    line, elements = _line(base)
    ring = ring_for(parent.variable_names(), None if variables is None else _text.names(variables), line, order)
    if moved := [name for name in ring.parameters if name not in elements]:
        base = PolynomialRing(base, moved).fraction_field()
        elements.update(zip(moved, base.gens(), strict=True))
    value = _text.Evaluator({name: base(own) for name, own in elements.items()}, base)
    is_univariate = parent.ngens() == 1 and not hasattr(parent, "term_order")
    target = PolynomialRing(base, len(ring.names), ring.names, order=order if order in _ORDERS else "degrevlex")

    def polynomial(own: Polynomial) -> Any:
        result = target({exponents: value(coefficient) for exponents, coefficient in own.terms()})
        return parent.change_ring(base)(result.univariate_polynomial()) if is_univariate else result

    keys = [parent.gens_dict().get(name, name) for name in ring.names]
    text = _text.joined([_polynomial(parent(item)) for item in items])
    return Problem(ring, text, keys, value, polynomial, lambda basis: [polynomial(own) for own in basis])
