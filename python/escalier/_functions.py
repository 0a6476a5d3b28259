"""The two functions that cover most needs."""

from __future__ import annotations

import builtins
import os
from collections.abc import Sequence
from concurrent.futures import Executor
from typing import TYPE_CHECKING, Any

from . import _hybrid, _problem, _text
from ._errors import InputError
from ._ideal import Ideal
from ._options import Options
from ._problem import Problem
from ._results import Parametrization
from ._system import System

if TYPE_CHECKING:
    from typing_extensions import Unpack


def groebner(
    polynomials: Any,
    variables: Any = None,
    *,
    field: int | str | None = None,
    order: str = "degrevlex",
    **options: Unpack[Options],
) -> Sequence[Any]:
    """The reduced Gröbner basis: monic polynomials that ascend by their leading monomials.

    Args:
        polynomials: Strings or our own polynomials, which give a `Basis`; SymPy's expressions, `Eq`s or `Poly`s; or
            Sage's polynomials or an ideal. A float means its shortest decimal.
        variables: Largest first. Any other symbol is a parameter. By default all are variables, in natural order.
        field: A prime, or a field line such as "bn254" or "2[a]/(a^2+a+1)". By default the rationals, or the
            polynomials' own field.
        order: "degrevlex", "deglex", "lex", or any other that the command takes.
        options: `timeout` in seconds, and the other `Options`.

    >>> groebner(["x^2 + y^2 - 25", "x - y - 1"], order="lex")
    (y^2+y-12, x-y-1)
    """
    problem = _problem.read(polynomials, variables, field, str(order))
    return problem.basis(Ideal(problem.equations, problem.ring, **options).groebner_basis())


def solve(
    polynomials: Any,
    variables: Any = None,
    *,
    field: int | str | None = None,
    real: bool = False,
    complex: bool = False,
    digits: int = 16,
    any: bool = False,
    parametrize: bool = False,
    field_equations: bool = False,
    guess: int | None = None,
    part: tuple[int, int] | None = None,
    executor: Executor | None = None,
    in_flight: int = _hybrid.IN_FLIGHT,
    journal: str | os.PathLike[str] | None = None,
    **options: Unpack[Options],
) -> list[Any]:
    """Every solution with coordinates in the field, as a dictionary from variable to value.

    The first three arguments and the options are those of `groebner`. With parameters, an answer holds for general
    values only.

    Args:
        real: Over the rationals, all real solutions. Each value is an `Interval`, at most 10^-digits wide.
        complex: The same for all complex solutions, with `ComplexInterval`s.
        any: At most one solution, even among infinitely many.
        parametrize: All solutions over the algebraic closure, as `Parametrization`s.
        field_equations: Add x^q - x for each variable, over a field of q elements.
        guess: Try all values of this many last variables. Each guess must leave finitely many solutions.
        part: `(i, n)` runs only part i of n of the guesses, counted from 1.
        executor: Hand shares of the guesses to its workers, at most `in_flight` at a time.
        journal: Record finished shares in this file, and skip those that it has.

    Raises:
        PositiveDimensionError: There are infinitely many solutions over the algebraic closure.

    >>> solve(["x^2 = 2"], field=7)
    [{'x': 3}, {'x': 4}]
    """
    if sum(map(bool, [real, complex, parametrize, any or guess is not None])) > 1:
        raise InputError("real, complex and parametrize exclude each other, and any and guess")
    if guess is None and builtins.any(own is not None for own in (part, executor, journal)):
        raise InputError("part, executor and journal need guess")
    if executor is not None and not hasattr(executor, "submit"):
        raise InputError(f"executor must be a concurrent.futures.Executor, not {executor!r}")
    problem = _problem.read(polynomials, variables, field, "degrevlex")
    is_plain = not (real or complex or parametrize) and guess is None
    asked: Ideal | System
    if is_plain and isinstance(problem.equations, str):
        asked = _as_written(problem, problem.equations, field_equations, options)
    else:
        asked = ideal = Ideal(problem.equations, problem.ring, **options)
        if field_equations:
            asked = ideal = ideal.with_field_equations()
        if real or complex:
            boxes = ideal.real_solutions(digits) if real else ideal.complex_solutions(digits)
            return [dict(zip(problem.keys, box.values(), strict=True)) for box in boxes]
        if parametrize:
            return [_in_kind(problem, component) for component in ideal.parametrize()]
        if guess is not None:
            run = _hybrid.Run(ideal, guess, part, journal, any)
            return [_point(problem, row) for row in (run.here() if executor is None else run.on(executor, in_flight))]
    points = [point for point in [asked.find_point()] if point is not None] if any else asked.solve()
    return [_point(problem, list(point.values())) for point in points]


def _as_written(problem: Problem, text: str, has_field_equations: bool, options: Options) -> System:
    """Unexpanded equations keep their structure."""
    system = System(problem.ring.field, **options)
    for name in problem.ring.names:
        system.variable(name)
    _text.warn_of_joined_lines(text)
    system._add("parse", text=text)
    if has_field_equations:
        system.add_field_equations()
    return system


def _point(problem: Problem, row: list[Any]) -> dict[Any, Any]:
    return dict(zip(problem.keys, map(problem.value, row), strict=True))


def _in_kind(problem: Problem, own: Parametrization) -> Parametrization:
    minimal, denominator, *numerators = (
        [problem.value(coefficient) for coefficient in coefficients]
        for coefficients in [own.minimal_polynomial, own.denominator, *own.numerators.values()]
    )
    named = dict(zip(problem.keys, numerators, strict=True))
    return Parametrization(problem.polynomial(own.parameter), minimal, denominator, named)
