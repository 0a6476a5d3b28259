"""Ideals, and the questions that they answer."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

from . import _native, _text
from ._errors import InputError
from ._native import Polynomial, Ring
from ._options import Options, natural, portable, settings_of
from ._results import Basis, ComplexInterval, Interval, Parametrization, Picture, found
from ._text import Value

if TYPE_CHECKING:
    from typing_extensions import Unpack

_CERTAINTIES = ["exact", "randomized", "lifted"]

#: An ideal, or its generators.
_Generated: TypeAlias = "Ideal | Polynomial | Iterable[Polynomial | Value]"


class PrimeComponent(NamedTuple):
    """A prime ideal, the number of its solutions over the algebraic closure, and how often each counts."""

    ideal: Ideal
    degree: int
    multiplicity: int


def _intervals(sides: list[list[Any]]) -> list[Interval]:
    return [Interval(Fraction(lower), Fraction(upper)) for lower, upper in sides]


class Ideal:
    """The ideal of some polynomials. It computes a basis when a question needs one, and keeps it.

    With a `ring`, the generators may be texts and numbers too. So may the polynomial of a question, and another
    ideal may be given by its generators. The options hold for each question, and for the ideals that are made from
    this one.
    """

    def __init__(
        self,
        generators: Polynomial | Iterable[Polynomial | Value],
        ring: Ring | None = None,
        **options: Unpack[Options],
    ) -> None:
        given = [generators] if isinstance(generators, str | Polynomial) else list(generators)
        if not isinstance(ring, Ring | None):
            raise InputError("the generators go in one list, and the second argument is their Ring")
        ring = ring or next((own.ring for own in given if isinstance(own, Polynomial)), None)
        if ring is None:
            raise InputError("an ideal needs a Ring, or polynomials of one; `groebner` and `solve` need neither")
        self.ring = ring
        self.generators = tuple(
            polynomial
            for own in given
            for polynomial in (ring.parse_system(own) if isinstance(own, str) else [ring(own)])
        )
        self._options = options
        self._native = _native.Ideal(ring, self.generators, settings_of(options))
        self._inherited = "exact"

    def __repr__(self) -> str:
        return f"Ideal({list(self.generators)})"

    def _repr_latex_(self) -> str:
        generators = ", ".join(own.styled(latex=True) for own in self.generators)
        return rf"$\left\langle {generators or 0} \right\rangle$"

    def __reduce__(self) -> tuple[Any, ...]:
        return partial(Ideal, **portable(self._options)), (self.generators, self.ring), {"_inherited": self.certainty}

    def _derived(self, parts: _native.Derived, *others: Ideal) -> Ideal:
        ring, generators, certainty = parts
        ideal = Ideal(generators, ring, **self._options)
        ideal._inherited = max(certainty, self._inherited, *(own.certainty for own in others), key=_CERTAINTIES.index)
        return ideal

    def _as_ideal(self, given: _Generated) -> Ideal:
        return given if isinstance(given, Ideal) else Ideal(given, self.ring)

    def _named(self, rows: Iterable[Iterable[Any]]) -> list[dict[str, Any]]:
        names = self.ring.names
        return [dict(zip(names, row, strict=True)) for row in rows]

    @property
    def certainty(self) -> str:
        """How sure the answers so far are: "exact", "randomized" or "lifted"."""
        self._inherited = max(self._inherited, self._native.certainty(), key=_CERTAINTIES.index)
        return self._inherited

    def groebner_basis(self) -> Basis:
        """The reduced Gröbner basis in the ring's order."""
        polynomials, denominators = self._native.basis()
        basis = Basis(polynomials)
        basis.denominators = tuple(denominators)
        basis.certainty = self.certainty
        return basis

    def dimension(self) -> int | None:
        """The dimension of the solutions: 0 if they are finitely many, and `None` if there are none."""
        return self._native.hilbert_series()[0]

    def degree(self) -> int:
        """The degree. For finitely many solutions, it counts them over the algebraic closure, with multiplicity."""
        return _native.parse_integer(self._native.hilbert_series()[1])

    def hilbert_series(self) -> str:
        """The Hilbert series of the degrevlex leading ideal, as text."""
        return self._native.hilbert_series()[2]

    def normal_form(self, polynomial: Polynomial | Value) -> Polynomial:
        """The remainder by the basis."""
        return self._native.normal_form(self.ring(polynomial))

    def __contains__(self, polynomial: Polynomial | Value) -> bool:
        return self._native.contains(self.ring(polynomial))

    def radical_contains(self, polynomial: Polynomial | Value) -> bool:
        """Whether the polynomial vanishes on all solutions over the algebraic closure."""
        return self._native.radical_contains(self.ring(polynomial))

    def contains_ideal(self, other: _Generated) -> bool:
        """Whether all of `other` lies in this ideal."""
        return self._native.contains_ideal(self._as_ideal(other)._native)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Ideal):
            return NotImplemented
        return self.ring == other.ring and self.contains_ideal(other) and other.contains_ideal(self)

    def cofactors(self, member: Polynomial | Value) -> list[Polynomial] | None:
        """A factor for each generator, such that the products add up to `member`; `None` if it is no member."""
        return self._native.cofactors(self.ring(member))

    def basis_cofactors(self) -> list[list[Polynomial]]:
        """The cofactors of each polynomial of the basis."""
        return self._native.basis_cofactors()

    def certificate(self) -> list[Polynomial] | None:
        """Cofactors of 1 that use few generators, which prove that there is no solution; `None` if there is one."""
        return self._native.certificate()

    def __add__(self, other: Ideal) -> Ideal:
        return self._derived(self._native.sum(other._native), other) if isinstance(other, Ideal) else NotImplemented

    def __mul__(self, other: Ideal) -> Ideal:
        return self._derived(self._native.product(other._native), other) if isinstance(other, Ideal) else NotImplemented

    def intersection(self, other: _Generated) -> Ideal:
        """The members of both."""
        ideal = self._as_ideal(other)
        return self._derived(self._native.intersection(ideal._native), ideal)

    def quotient(self, other: _Generated) -> Ideal:
        """The polynomials whose product with all of `other` lies in this ideal."""
        ideal = self._as_ideal(other)
        return self._derived(self._native.quotient(ideal._native), ideal)

    def saturation(self, other: _Generated) -> Ideal:
        """The ideal without the solutions of `other`."""
        ideal = self._as_ideal(other)
        return self._derived(self._native.saturation(ideal._native), ideal)

    def eliminate(self, variables: str | Polynomial | Iterable[str | Polynomial]) -> Ideal:
        """The members that lack these variables, in the ring of the others."""
        return self._derived(self._native.eliminate(_text.names(variables)))

    def homogenize(self, name: str) -> Ideal:
        """The homogenisations of all members, with a new last variable."""
        return self._derived(self._native.homogenize(Ring([*self.ring.names, name], self.ring.field, self.ring.order)))

    def dehomogenize(self) -> Ideal:
        """Sets the last variable to 1."""
        return self._derived(self._native.dehomogenize(Ring(self.ring.names[:-1], self.ring.field, self.ring.order)))

    def with_field_equations(self) -> Ideal:
        """This ideal with x^q - x for each variable, over a field of q elements."""
        return self._derived(self._native.with_field_equations())

    def radical(self) -> Ideal:
        """All polynomials that vanish on the solutions, which must be finitely many."""
        return self._derived(self._native.radical())

    def prime_components(self) -> list[PrimeComponent]:
        """The prime ideals that contain this one, which must have finitely many solutions."""
        return [PrimeComponent(self._derived(own), *counts) for own, *counts in self._native.prime_components()]

    def count_solutions_in_closure(self) -> int:
        """The number of distinct solutions over the algebraic closure."""
        return self._native.count_solutions_in_closure()

    def solve(self) -> list[dict[str, Value]]:
        """Every solution with coordinates in the field."""
        return self._named(self._native.solve())

    def find_point(self) -> dict[str, Value] | None:
        """One solution in the field, whatever the dimension, or `None` if there is none. It may raise `GaveUpError`."""
        return next(iter(self._named(found(self._native.find_point()))), None)

    def real_solutions(self, digits: int = 16) -> list[dict[str, Interval]]:
        """Over the rationals: a certified box for each real solution, with sides of at most 10^-digits."""
        return self._named(map(_intervals, self._native.real_solutions(natural("digits", digits))))

    def complex_solutions(self, digits: int = 16) -> list[dict[str, ComplexInterval]]:
        """Over the rationals: a certified box for each complex solution. The real ones come first."""
        boxes = self._native.complex_solutions(natural("digits", digits))
        return self._named(map(ComplexInterval, _intervals(real), _intervals(imag)) for real, imag in boxes)

    def parametrize(self) -> list[Parametrization]:
        """All solutions over the algebraic closure, as the roots of polynomials in one variable."""
        return [
            Parametrization(parameter, minimal, denominator, self._named([numerators])[0])
            for parameter, (minimal, denominator, *numerators) in self._native.parametrize()
        ]

    def draw_staircase(self) -> Picture:
        """The monomials outside the leading ideal, in two or three variables."""
        return Picture(self._native.draw_staircase())

    def draw_solutions(self, axes: str | Iterable[str | Polynomial] | None = None) -> Picture:
        """The real solutions in two variables, by default the first; in the plane, with the curves."""
        names = _text.names(axes) or self.ring.names[:2]
        if len(names) != 2:
            raise InputError("solutions are drawn in two variables")
        return Picture(self._native.draw_solutions(*names))
