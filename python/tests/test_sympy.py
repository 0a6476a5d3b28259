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


def test_every_kind_of_polynomial_keeps_its_field():
    _, u = sympy.ring("x", sympy.GF(7))
    _, fraction = sympy.field("x", sympy.GF(7))
    over_parameter = Poly(x**2 - 2, x, domain=sympy.GF(7)[a])
    for given in [sympy.groebner([x**2 - 2], x, modulus=7), u**2 - 2, [u**2 - 2], fraction**2 - 2, over_parameter]:
        assert escalier.solve(given) == [{x: 3}, {x: 4}]
    for domain in [sympy.QQ_I, sympy.ZZ_I, sympy.QQ.algebraic_field(I)]:
        assert escalier.solve(Poly(x**2 + 1, domain=domain)) == [{x: -I}, {x: I}]
    with pytest.raises(escalier.InputError, match="field line"):
        escalier.solve(Poly(x**2 - 2, extension=sympy.sqrt(2)))
    [monic] = escalier.groebner([Poly(a * x**2 - 1, x, a, modulus=7)], [x])
    assert monic.domain == sympy.GF(7).frac_field(a) and escalier.groebner(monic * Poly(a, x, domain=monic.domain)) == [
        monic
    ]


def test_the_variables_are_those_that_occur():
    assert escalier.solve([Poly(x - 1), y - x]) == [{x: 1, y: 1}]
    assert escalier.solve([Poly(x - a, x), y - x - a]) == [{x: a, y: 2 * a}]
    v, f = sympy.IndexedBase("v"), sympy.Function("f")
    assert escalier.solve([v[0] - 1, v[1] - 2]) == [{v[0]: 1, v[1]: 2}]
    assert escalier.solve([f(x) - a], [f(x)]) == [{f(x): a}]
    assert escalier.solve(sympy.Matrix([x - 1, y - 2]), sympy.Matrix([x, y])) == [{x: 1, y: 2}]
    with pytest.raises(escalier.InputError, match="cannot be a variable"):
        escalier.solve([x - 1], [x + 1])
    with pytest.raises(escalier.InputError, match="commute"):
        escalier.groebner([x * sympy.Symbol("A", commutative=False)])


def test_sympys_orders_are_ours():
    for theirs, ours in [(sympy.lex, "lex"), (sympy.grlex, "deglex"), (sympy.grevlex, "degrevlex")]:
        system = [x * z - y**2, x**2 - z]
        assert escalier.groebner(system, order=theirs) == escalier.groebner(system, order=ours)


def test_any_symbol_will_do():
    odd = [sympy.Symbol("x_{1}, $"), sympy.Dummy("x"), sympy.Dummy("x"), sympy.Symbol("x", real=True), x]
    expected = {symbol: index for index, symbol in enumerate(odd)}
    assert escalier.solve([symbol - index for symbol, index in expected.items()]) == [expected]


@pytest.mark.parametrize("expression", [sympy.sin(x), sympy.sqrt(2) * x, x**y, 1 / x, x > 1, sympy.oo * x, x == 1])
def test_what_is_no_polynomial_is_refused(expression):
    with pytest.raises(escalier.InputError):
        escalier.groebner([expression])
