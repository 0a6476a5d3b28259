"""What questions give."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from ._errors import GaveUpError
from ._native import Polynomial
from ._text import Value


class Basis(tuple[Polynomial, ...]):
    """A reduced Gröbner basis: monic polynomials that ascend by their leading monomials.

    With parameters it holds for general values only: `denominators` must not vanish, and others may be special too.
    """

    denominators: tuple[Polynomial, ...] = ()
    #: "exact", "randomized" or "lifted".
    certainty: str = "exact"

    def _repr_latex_(self) -> str:
        rows = r" \\ ".join(polynomial.styled(latex=True) for polynomial in self)
        return rf"$\begin{{array}}{{l}} {rows or 0} \end{{array}}$"


@dataclass(frozen=True)
class Interval:
    """Two rational numbers that a real one certainly lies between. `float()` gives the middle."""

    lower: Fraction
    upper: Fraction

    def __float__(self) -> float:
        return float((self.lower + self.upper) / 2)

    def __contains__(self, number: float | Fraction) -> bool:
        return bool(self.lower <= number <= self.upper)

    def __iter__(self) -> Iterator[Fraction]:
        return iter((self.lower, self.upper))

    def __format__(self, form: str) -> str:
        return format(float(self), form) if form else str(self)


@dataclass(frozen=True)
class ComplexInterval:
    """A box that certainly holds a complex number. `complex()` gives the middle.

    The imaginary parts of a real solution are exactly zero, and no others are.
    """

    real: Interval
    imag: Interval

    def __complex__(self) -> complex:
        return complex(float(self.real), float(self.imag))

    def __contains__(self, number: complex | Fraction) -> bool:
        return number.real in self.real and number.imag in self.imag

    def __format__(self, form: str) -> str:
        return format(complex(self), form) if form else str(self)


@dataclass(frozen=True)
class Parametrization:
    """One solution over the algebraic closure for each root t of `minimal_polynomial`.

    Each variable is its numerator at t, over `denominator` at t. These are lists of coefficients, lowest first.
    """

    #: The polynomial whose value at a solution is t.
    parameter: Any
    minimal_polynomial: list[Any]
    denominator: list[Any]
    numerators: dict[Any, list[Any]]


@dataclass(frozen=True)
class Verdict:
    """Whether inputs determine outputs. It is true only if that was proved."""

    #: `None` if neither was shown.
    determined: bool | None
    #: If they do: for each output, what has shown that.
    rules: dict[str, str] = field(default_factory=dict)
    #: If they do not: two points that agree on the inputs.
    points: list[dict[str, Value]] = field(default_factory=list)
    #: The variables in which those differ; or the outputs that are left undecided.
    variables: list[str] = field(default_factory=list)

    def __bool__(self) -> bool:
        return self.determined is True


class Picture(str):
    """The text of an SVG file. A notebook shows it."""

    def _repr_svg_(self) -> str:
        return str(self)


def found(points: list[list[Value]] | None) -> list[list[Value]]:
    """The outcome of a search for one point, unless that gave up."""
    if points is None:
        raise GaveUpError("gave up: no point in the field was found, but there may be one")
    return points
