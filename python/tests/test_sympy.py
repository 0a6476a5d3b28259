"""SymPy's objects, in and out."""

import random

import pytest
import sympy
from sympy import Eq, I, Poly, Rational, symbols

import escalier

x, y, z, a = symbols("x y z a")


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.parametrize("prime", [None, 2, 32003])
@pytest.mark.parametrize(("ours", "theirs"), [("degrevlex", "grevlex"), ("deglex", "grlex"), ("lex", "lex")])
def test_we_agree_with_sympy(seed, prime, ours, theirs):
    rng = random.Random(seed)
    monomials = [1, x, y, z, x * y, y * z, x * z, x**2, y**2, z**2]
    system = [sum(rng.choice([-3, -1, 1, 5]) * own for own in rng.sample(monomials, 3)) for _ in range(2 + seed % 2)]
    domain = sympy.GF(prime) if prime else sympy.QQ
    expected = sympy.groebner(system, x, y, z, order=theirs, domain=domain).polys
    found = escalier.groebner(system, [x, y, z], field=prime, order=ours)
    assert [Poly(own, x, y, z, domain=domain) for own in found] == expected[::-1]


def test_answers_are_in_kind():
    [point] = escalier.solve([Eq(2 * x, 1), y - 0.1 * x])
    assert point == {x: Rational(1, 2), y: Rational(1, 20)} and isinstance(point[x], Rational)
    assert escalier.groebner([Poly(3 * x - y, y, x, modulus=7)]) == [Poly(y + 4 * x, y, x, modulus=7)]
    assert escalier.solve([x**2 + 4, y - I * x]) == [{x: -2 * I, y: 2}, {x: 2 * I, y: -2}]
    assert escalier.solve([Eq(1, 2), x]) == []


def test_other_symbols_are_parameters():
    [point] = escalier.solve([Eq(x / (a + 1), y), x + y - 1], [x, y])
    assert point == {x: (a + 1) / (a + 2), y: 1 / (a + 2)}
    assert escalier.groebner([a * x**2 - 1], [x]) == [x**2 - 1 / a]


def test_any_symbol_will_do():
    odd = [sympy.Symbol("x_{1}, $"), sympy.Dummy("x"), sympy.Dummy("x"), sympy.Symbol("x", real=True), x]
    expected = {symbol: index for index, symbol in enumerate(odd)}
    assert escalier.solve([symbol - index for symbol, index in expected.items()]) == [expected]


@pytest.mark.parametrize("expression", [sympy.sin(x), sympy.sqrt(2) * x, x**y, 1 / x, x > 1, sympy.oo * x])
def test_what_is_no_polynomial_is_refused(expression):
    with pytest.raises(escalier.InputError):
        escalier.groebner([expression])
