"""Python's values as the library's text, and back. Nothing here is passed to `eval`."""

import math
import numbers
import operator
import re
import warnings
from collections.abc import Callable, Iterable, Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeAlias

from . import _native
from ._errors import InputError

#: An element of a field. One that is no rational number, such as `a+1`, is its text.
Value: TypeAlias = int | Fraction | str

COMPARISON = "True or False is no polynomial: `a == b` only compares in Python, so write the equation as `a - b`"


def of_number(value: object) -> str | None:
    """The text of a number, or `None` for anything else. A float means its shortest decimal."""
    if isinstance(value, bool):
        raise InputError(COMPARISON)
    if hasattr(value, "__index__") and isinstance(value, numbers.Integral):
        return _native.decimal_digits(operator.index(value))
    if isinstance(value, Fraction):
        return f"{of_number(value.numerator)}/{of_number(value.denominator)}"
    if isinstance(value, float | Decimal):
        if not (value.is_finite() if isinstance(value, Decimal) else math.isfinite(value)):
            raise InputError(f"{value} is not a number of any field")
        # As a fraction, since the `e` of an exponent may be a variable.
        exact = Decimal(float.__repr__(value)) if isinstance(value, float) else value
        if abs(exact.adjusted()) > 100_000:
            raise InputError("a decimal's power of ten is at most 100,000")
        return of_number(Fraction(exact))
    return None


def of_value(value: object) -> str:
    """The text of a string or a number."""
    text = value if isinstance(value, str) else of_number(value)
    if text is None:
        raise InputError(f"a text, a number or an escalier.Polynomial is needed, not {type(value).__name__}")
    return text


def field_line(field: object) -> str:
    """The line of a prime, of a line, or of the rationals for `None`."""
    if field is None or isinstance(field, str):
        return "0" if field is None else field
    if not isinstance(field, numbers.Integral):
        raise InputError('the field is a prime, or a field line such as "0", "bn254" or "2[a]/(a^2+a+1)"')
    return of_value(field)


def names(given: object) -> list[str]:
    """Names from one string with commas or blanks between them, or from a sequence."""
    if given is None:
        return []
    if isinstance(given, str):
        return re.findall(r"(?:[^\s,\[]|\[[^\]]*\]?)+", given)
    return [str(name) for name in given] if isinstance(given, Iterable) else [str(given)]


def joined(texts: list[str]) -> str:
    """One list of polynomials, with each text on a line of its own."""
    return "".join(text + ("\n,\n" if "#" in text else ",\n") for text in texts[:-1]) + "".join(texts[-1:])


def warn_of_joined_lines(text: str) -> None:
    """Warns as the command does, if a line that starts with a sign was read as part of the one before."""
    # Under a whole header, that is the only remark that a file can get.
    if re.search(r"[\r\n]\s*[-+\u2212\u2013]", text) and _native.describe_file(f"x\n0\n{text}".encode(), "")[2]:
        warnings.warn(
            "a line that starts with + or - was read as part of the one before; a comma would separate them",
            stacklevel=2,
        )


def refuse_python_numbers(text: str, used: list[str]) -> None:
    """Where names are not declared, `1_000` and `0b11` would be products with new names."""
    for number in re.finditer(r"(?<![\w'])(?:0(?=[bo]\d)|\d+(?=_\d))(\w+)", text):
        if number[1] in used:
            raise InputError(f"write {number[0]} in plain digits, or with `*` if it is a product")


class Evaluator:
    """Reads the library's own text of a field element into another system's numbers."""

    def __init__(
        self, named: Mapping[str, Any], integer: Callable[[int], Any], add: Callable[[list[Any]], Any] = sum
    ) -> None:
        self._named = named
        self._integer = integer
        self._add = add
        self._tokens: list[str] = []

    def __call__(self, value: Value) -> Any:
        if isinstance(value, int):
            return self._integer(value)
        if isinstance(value, Fraction):
            return self._integer(value.numerator) / self._integer(value.denominator)
        self._tokens = ["", *reversed(re.findall(r"[-+*/^()]|[^-+*/^()]+", value))]
        return self._sum()

    def _take(self, *signs: str) -> str | None:
        return self._tokens.pop() if self._tokens[-1] in signs else None

    def _sum(self) -> Any:
        terms = []
        sign = self._take("-") or "+"
        while sign:
            terms.append(-self._product() if sign == "-" else self._product())
            sign = self._take("+", "-") or ""
        return self._add(terms)

    def _product(self) -> Any:
        product = self._factor()
        while sign := self._take("*", "/"):
            product = product * self._factor() if sign == "*" else product / self._factor()
        return product

    def _factor(self) -> Any:
        token = self._tokens.pop()
        if token == "(":
            base = self._sum()
            self._take(")")
        else:
            base = self._named[token] if token in self._named else self._integer(_native.parse_integer(token))
        return base ** int(self._tokens.pop()) if self._take("^") else base
