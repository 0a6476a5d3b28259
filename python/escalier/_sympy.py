"""SymPy's expressions, equations and `Poly`s. This is imported only when one arrives."""

import re
from collections.abc import Iterable
from decimal import Decimal
from typing import Any

import sympy

from . import _native, _text
from ._errors import InputError, LimitError
from ._native import Polynomial, Ring
from ._problem import Problem, ring_for

#: The bits of a Python float.
_DOUBLE_BITS = 53
#: The library's limit on nested brackets.
_MAX_DEPTH = 100
_IMAGINARY_UNIT = "I"


class _Names:
    """Gives each symbol a name of its own that the library reads, and writes expressions in those."""

    def __init__(self, symbols: Iterable[Any], reserved: Iterable[str]) -> None:
        self.symbols: dict[str, Any] = {}
        self.names: dict[Any, str] = {}
        taken = set(reserved)
        for symbol in symbols:
            name = str(symbol)
            if not re.fullmatch(r"[A-Za-z_][A-Za-z0-9_]*", name):
                name = f"_v{len(self.names)}"
            while name in self.symbols or name in taken:
                name += "_"
            self.symbols[name] = symbol
            self.names[symbol] = name

    def text(self, node: Any, depth: int = 0) -> str:
        """The text of an expression, as one factor."""
        if node in self.names:
            return self.names[node]
        if depth > _MAX_DEPTH:
            raise LimitError(f"brackets are nested at most {_MAX_DEPTH} deep")
        if node.is_Integer or node.is_Rational:
            return f"({_text.of_value(int(node.p))}/{_text.of_value(int(node.q))})" if node.q != 1 else _whole(node)
        if node.is_Float:
            return f"({_text.of_value(float(node) if _is_double(node) else Decimal(str(node)))})"
        if node.is_Add:
            return "(" + "+".join(self.text(term, depth + 1) for term in node.args) + ")"
        if node.is_Mul:
            return "*".join(self.text(factor, depth + 1) for factor in node.args)
        if node.is_Pow and node.exp.is_Integer:
            base = self.text(node.base, depth + 1)
            power = f"{base if node.base in self.names else f'({base})'}^{abs(int(node.exp))}"
            return power if node.exp >= 0 else f"1/{power}"
        raise InputError(f"{node} is not a polynomial; name it by a new symbol, and add an equation for that")


def _whole(node: Any) -> str:
    text = _text.of_value(int(node))
    return f"({text})" if text.startswith("-") else text


def _is_double(node: Any) -> bool:
    return bool(node._prec == _DOUBLE_BITS and sympy.Float(float(node)) == node)


def _expression(item: Any) -> Any:
    """The expression that is to be zero."""
    if isinstance(item, str):
        raise InputError("texts and SymPy's objects do not mix")
    if isinstance(item, sympy.Poly):
        return item.as_expr()
    if isinstance(item, sympy.Equality):
        return item.lhs - item.rhs
    # `Eq` decides an equation of numbers at once.
    if isinstance(item, bool | sympy.logic.boolalg.BooleanAtom):
        return sympy.Integer(0 if item else 1)
    if isinstance(item, sympy.Expr):
        return item
    if hasattr(item, "as_expr"):
        return item.as_expr()
    above, _, below = _text.of_value(item).partition("/")
    return sympy.Rational(_native.parse_integer(above), _native.parse_integer(below or "1"))


def _natural_key(symbol: Any) -> list[Any]:
    return [int(part) if index % 2 else part for index, part in enumerate(re.split(r"(\d+)", str(symbol)))]


def read(items: list[Any], variables: Any, field: Any, order: str) -> Problem:
    """The problem of some expressions. If all are `Poly`s, so is the basis."""
    polys = [item for item in items if isinstance(item, sympy.Poly)]
    expressions = [_expression(item) for item in items]
    free = sorted(sympy.ordered(set().union(*(own.free_symbols for own in expressions))), key=_natural_key)
    if variables is None and polys:
        variables = list(dict.fromkeys(generator for own in polys for generator in own.gens))
    if variables is not None:
        by_name = {str(symbol): symbol for symbol in free}
        given = _text.names(variables) if isinstance(variables, str) else variables
        variables = [by_name.get(own, sympy.Symbol(own)) if isinstance(own, str) else own for own in given]
    moduli = {int(own.domain.characteristic()) for own in polys if own.domain.is_FiniteField}
    if field is None and len(moduli) > 1:
        raise InputError("the polynomials have different moduli")
    field = moduli.pop() if field is None and moduli else field
    has_unit = field is None and any(own.has(sympy.I) for own in expressions)

    names = _Names(dict.fromkeys([*(variables or []), *free]), [_IMAGINARY_UNIT] if has_unit else [])
    used = list(names.symbols)
    if has_unit:
        field = f"0[{_IMAGINARY_UNIT}]/({_IMAGINARY_UNIT}^2+1)"
        names.names[sympy.I] = _IMAGINARY_UNIT
        names.symbols[_IMAGINARY_UNIT] = sympy.I
    ring = ring_for(used, None if variables is None else [names.names[own] for own in variables], field, order)
    keys = [names.symbols[name] for name in ring.names]
    elements = {name: names.symbols.get(name, sympy.Symbol(name)) for name in ring.field_names}
    value = _text.Evaluator(elements, sympy.Integer, lambda terms: sympy.Add(*terms))

    def polynomial(own: Polynomial) -> Any:
        coefficients = {exponents: value(coefficient) for exponents, coefficient in own.terms()}
        if items and len(polys) == len(items):
            return sympy.Poly.from_dict(coefficients, *keys, **_modulus(ring))
        return sympy.polys.polyutils.expr_from_dict(coefficients, *keys)

    text = _text.joined([names.text(own) for own in expressions])
    return Problem(ring, text, keys, value, polynomial, lambda basis: [polynomial(own) for own in basis])


def _modulus(ring: Ring) -> dict[str, int]:
    return {"modulus": _native.parse_integer(ring.field)} if ring.field.isdigit() and ring.field != "0" else {}
