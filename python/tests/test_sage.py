"""Sage's objects, in and out. It runs where passagemath-singular is installed."""

import pytest

import escalier

sage = pytest.importorskip("passagemath_singular")

BN254 = 21888242871839275222246405745257275088548364400416034343698204186575808495617


def field_of(name):
    t = sage.PolynomialRing(sage.QQ, "t").gen()
    return {
        "rationals": lambda: sage.QQ,
        "bn254": lambda: sage.GF(BN254),
        "extension": lambda: sage.GF(3**4, "a"),
        "binary": lambda: sage.GF(2**8, "a"),
        "number field": lambda: sage.NumberField(t**2 - 5, "a"),
        "functions": lambda: t.parent().fraction_field(),
    }[name]()


@pytest.mark.parametrize("name", ["rationals", "bn254", "extension", "binary", "number field", "functions"])
@pytest.mark.parametrize("order", ["degrevlex", "lex"])
def test_we_agree_with_sage(name, order):
    field = field_of(name)
    ring = sage.PolynomialRing(field, "x,y", order=order)
    x, y = ring.gens()
    c = field.gen() + field(3) / 7
    ideal = ring.ideal([x**2 + c * y**2 - c**2 - c, x * y - c])
    basis = escalier.groebner(ideal, order=order)
    assert all(own.parent() is ring for own in basis)
    assert basis == sorted(own / own.lc() for own in ideal.groebner_basis())
    points = escalier.solve(ideal)
    assert {x: c, y: 1} in points and all(value.parent() is field for value in points[0].values())


def test_integers_one_variable_and_parameters():
    x, a = sage.PolynomialRing(sage.ZZ, "x,a").gens()
    assert escalier.solve([a * x - 2], [x]) == [{x: 2 / a}]
    t = sage.PolynomialRing(sage.GF(7), "t").gen()
    assert escalier.groebner([t**2 - 1, t**3 - 1]) == [t - 1]
    with pytest.raises(escalier.InputError):
        escalier.groebner([sage.PolynomialRing(sage.Zmod(6), "x,y").gen()])
