"""SymPy's expressions, equations and `Poly`s. This is imported only when one arrives."""

import re
from collections.abc import Iterable
from decimal import Decimal
from typing import Any

import sympy
from sympy.polys.fields import FracElement
from sympy.polys.rings import PolyElement

from . import _native, _text
from ._errors import InputError, LimitError
from ._native import Polynomial, Ring
from ._problem import Problem, ring_for

#: The bits of a Python float.
_DOUBLE_BITS = 53
#: The library's limit on nested brackets.
_MAX_DEPTH = 100
_IMAGINARY_UNIT = "I"
_GAUSSIAN_RATIONALS = f"0[{_IMAGINARY_UNIT}]/({_IMAGINARY_UNIT}^2+1)"


class _Names:
    """Gives each symbol a name of its own that the library reads, and writes expressions in those."""

    def __init__(self, symbols: Iterable[Any], reserved: Iterable[str]) -> None:
        self.symbols: dict[str, Any] = {}
        self.names: dict[Any, str] = {}
        taken = set(reserved)
        for symbol in symbols:
            if symbol.is_commutative is False:
                raise InputError(f"{symbol} does not commute, and all variables must")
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
        if node.is_number and not node.is_algebraic:
            raise InputError(f"{node} is not a number of the field; a symbol can stand for it as a parameter")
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
    if isinstance(item, sympy.Poly | FracElement):
        return item.as_expr()
    if isinstance(item, sympy.Equality):
        return item.lhs - item.rhs
    # `Eq` decides an equation of numbers at once.
    if isinstance(item, sympy.logic.boolalg.BooleanAtom):
        return sympy.Integer(0 if item else 1)
    if isinstance(item, sympy.Expr):
        return item
    above, _, below = _text.of_value(item).partition("/")
    return sympy.Rational(_native.parse_integer(above), _native.parse_integer(below or "1"))


def _natural_key(symbol: Any) -> list[Any]:
    return [int(part) if index % 2 else part for index, part in enumerate(re.split(r"(\d+)", str(symbol)))]


def _symbols(expressions: Iterable[Any]) -> list[Any]:
    """In natural order. `free_symbols` would not do, as it has the `v` of `v[0]` too."""
    found = set()
    waiting = list(expressions)
    while waiting:
        node = waiting.pop()
        if node.is_symbol:
            found.add(node)
        elif node.is_Add or node.is_Mul or node.is_Pow:
            waiting += node.args
    return sorted(sympy.ordered(found), key=_natural_key)


def listed(given: Any) -> list[Any]:
    """The items of one of SymPy's collections, or one item alone."""
    # Its own items are expressions, which have no modulus.
    if isinstance(given, sympy.GroebnerBasis):
        return list(given.polys)
    is_collection = isinstance(given, Iterable | sympy.MatrixBase) and not isinstance(given, PolyElement)
    return list(given) if is_collection else [given]


def _as_poly(item: Any) -> Any:
    """An element of a `sympy.ring` as a `Poly`, and anything else as it is."""
    if isinstance(item, PolyElement):
        return sympy.Poly.from_dict(dict(item), *item.ring.symbols, domain=item.ring.domain)
    return item


def _own_field(items: list[Any], expressions: list[Any]) -> int | str | None:
    """The field that the input says it is over."""
    domains = {item.domain for item in items if isinstance(item, sympy.Poly)}
    domains |= {item.field.domain for item in items if isinstance(item, FracElement)}
    moduli = set()
    has_unit = any(own.has(sympy.I) for own in expressions)
    for domain in domains:
        while domain.is_Composite:
            domain = domain.domain
        if domain.is_FiniteField:
            moduli.add(int(domain.characteristic()))
        elif domain.is_GaussianRing or domain.is_GaussianField or domain.is_AlgebraicField:
            if domain.is_AlgebraicField and domain.ext.as_expr() != sympy.I:
                raise InputError(f'give {domain} as a field line such as "0[s]/(s^2-2)", with a symbol for s')
            has_unit = True
    if len(moduli) > 1:
        raise InputError("the polynomials have different moduli")
    return moduli.pop() if moduli else _GAUSSIAN_RATIONALS if has_unit else None


def _variables(given: Any, items: list[Any], free: list[Any]) -> list[Any] | None:
    """`None` if all symbols are variables."""
    if given is None:
        polys = [item for item in items if isinstance(item, sympy.Poly)]
        if not polys:
            return None
        # A `Poly` says which of its symbols are variables. Any other symbol is one too.
        placed = set(_symbols(own.as_expr() for own in polys))
        generators = [generator for own in polys for generator in own.gens]
        return list(dict.fromkeys([*generators, *(symbol for symbol in free if symbol not in placed)]))
    by_name = {str(symbol): symbol for symbol in free}
    variables = [
        by_name.get(own, sympy.Symbol(own)) if isinstance(own, str) else _expression(_as_poly(own))
        for own in (_text.names(given) if isinstance(given, str) else given)
    ]
    for own in variables:
        if own.is_Number or own.is_Add or own.is_Mul:
            raise InputError(f"{own} cannot be a variable")
    return variables


def read(items: list[Any], variables: Any, field: Any, order: str) -> Problem:
    """The problem of some expressions. If all are `Poly`s, so is the basis."""
    items = [_as_poly(item) for item in items]
    are_polys = bool(items) and all(isinstance(item, sympy.Poly) for item in items)
    expressions = [_expression(item) for item in items]
    free = _symbols(expressions)
    variables = _variables(variables, items, free)
    own_field = _own_field(items, expressions) if field is None else None
    has_unit = own_field == _GAUSSIAN_RATIONALS
    field = own_field or field

    names = _Names(dict.fromkeys([*(variables or []), *free]), [_IMAGINARY_UNIT] if has_unit else [])
    occurring = set(free)
    used = [name for name, symbol in names.symbols.items() if symbol in occurring or not symbol.is_symbol]
    if has_unit:
        names.names[sympy.I] = _IMAGINARY_UNIT
        names.symbols[_IMAGINARY_UNIT] = sympy.I
    ring = ring_for(used, None if variables is None else [names.names[own] for own in variables], field, order)
    keys = [names.symbols[name] for name in ring.names]
    elements = {name: names.symbols.get(name, sympy.Symbol(name)) for name in ring.field_names}
    value = _text.Evaluator(elements, sympy.Integer, lambda terms: sympy.Add(*terms))

    def polynomial(own: Polynomial) -> Any:
        coefficients = {exponents: value(coefficient) for exponents, coefficient in own.terms()}
        if are_polys:
            return sympy.Poly.from_dict(coefficients, *keys, **_domain(ring, elements))
        return sympy.polys.polyutils.expr_from_dict(coefficients, *keys)

    text = _text.joined([names.text(own) for own in expressions])
    return Problem(ring, text, keys, value, polynomial, lambda basis: [polynomial(own) for own in basis])


def _domain(ring: Ring, elements: dict[str, Any]) -> dict[str, Any]:
    """The keyword that keeps a prime modulus. SymPy finds a domain of characteristic 0 itself."""
    prime = ring.field.partition("(")[0]
    if not prime.isdigit() or prime == "0":
        return {}
    base = sympy.GF(_native.parse_integer(prime))
    return {"domain": base.frac_field(*elements.values()) if elements else base}
