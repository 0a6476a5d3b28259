"""Rings, polynomials, ideals and systems."""

import pickle
from fractions import Fraction
from xml.etree import ElementTree

import pytest

import escalier
from escalier import Ideal, Ring, System

RING = Ring("x, y")
x, y = RING.variables


def test_operators_take_numbers():
    assert 0.1 * x + Fraction(1, 3) - (1 - y) ** 2 / 2 == RING("x/10 + 1/3 - (1 - y)^2/2")
    assert (x**2 - y**2) / (x - y) == x + y
    assert (10**5000 * x).terms() == [((1, 0), 10**5000)]
    assert {x - x + 3: "three"}[3] == "three"
    assert (x * y).substitute({"x": y, y: 2}) == 2 * y
    with pytest.raises(ZeroDivisionError):
        x / 0
    with pytest.raises(escalier.InputError, match="different rings"):
        x + Ring("x", 7)("x")
    with pytest.raises(escalier.ParseError, match="limit"):
        (x + y + 1) ** 100_000


def test_the_toolbox():
    assert (x**3 - y**3).gcd(x**2 - y**2) == x - y
    assert (x**2 - y).resultant(x**3 - 1, x) == 1 - y**3
    assert (x**2 + y).discriminant("x") == -4 * y
    assert (x**3 - x**2).factor() == [(x, 2), (x - 1, 1)]
    assert ((x**2 * y).derivative(x), (x**2 * y).degree(y)) == (2 * x * y, 1)


def test_an_ideal_answers_its_questions():
    ideal = Ideal([x**2 * (x - 1), y - x])
    assert (ideal.dimension(), ideal.degree(), ideal.count_solutions_in_closure()) == (0, 3, 2)
    assert "y^3 - x^2" in ideal and x**2 - x not in ideal and ideal.radical_contains(x**2 - x)
    assert ideal.saturation(Ideal([x])) == Ideal("x - 1, y - 1", RING) == ideal.quotient(Ideal([x**2]))
    assert Ideal([x]) * Ideal([y]) == Ideal([x]).intersection(Ideal([y])) != Ideal([x]) + Ideal([y])
    assert ideal.eliminate(x).ring.names == ("y",)
    assert ideal.homogenize("h").dehomogenize() == ideal
    assert sorted(own.multiplicity for own in ideal.prime_components()) == [1, 2]
    assert sum(a * f for a, f in zip(ideal.cofactors("y^3 - y^2"), ideal.generators, strict=True)) == y**3 - y**2
    assert (ideal.certificate(), ideal.normal_form(x), ideal.radical().certainty) == (None, y, "lifted")
    assert escalier.solve(ideal.generators) == ideal.solve() == [{"x": 0, "y": 0}, {"x": 1, "y": 1}]


def cipher():
    system = System("bn254")
    key = system.variable("key")
    state = 1
    for constant in range(3):
        state = system.define((state + key + constant) ** 5)
    system.require_zero(state - (((1 + 42) ** 5 + 43) ** 5 + 44) ** 5)
    return system, key


def test_a_system_stays_unexpanded():
    system, _ = cipher()
    assert 42 in [point["key"] for point in system.solve()]
    assert "125" in system.forecast()
    assert system.ideal().degree() == 125


def test_determined():
    system = System(101)
    system.parse("y = x^2")
    assert system.determined("x", "y")
    verdict = system.determined([system.variable("y")], ["x"])
    assert verdict.determined is False and verdict.points[0]["x"] != verdict.points[1]["x"]


def test_a_system_is_read_from_a_file(tmp_path):
    path = tmp_path / "circle.ms"
    path.write_text("x,y\n101\nx^2+y^2-25")
    system = System.from_file(path)
    system.require_zero(system.variable("x") - system.variable("y") - 1)
    assert system.solve() == [{"x": 4, "y": 3}, {"x": 98, "y": 97}]


def test_everything_pickles():
    def again(value):
        return pickle.loads(pickle.dumps(value))

    ring = Ring("u[1,2], v", "2[a]/(a^2+a+1)", "block:1", parameters="t")
    ideal = Ideal("a*u[1,2]^2 - v/t, v^2 - 1", ring, timeout=60, progress=lambda _: None)
    basis = ideal.groebner_basis()
    others = [escalier.solve("x^3 = 2", **{mode: True}) for mode in ("real", "complex", "parametrize")]
    for value in [ring, basis[0], ideal, basis, *others]:
        assert again(value) == value
    assert again(basis).denominators == basis.denominators
    system, key = again(cipher())
    system.require_zero(key - 42)
    assert len(system.solve()) == 1
    assert again(escalier.ParseError("cause", 1, 2)).column == 2


def test_a_notebook_gets_latex_and_svg():
    assert Ring("x_1, a_b", 7)("6x_1^10 + a_b")._repr_latex_() == r"$-x_{1}^{10} + \mathit{a\_b}$"
    ideal = Ideal([x**2 + y**2 - 4, x * y - 1])
    assert r"\langle" in ideal._repr_latex_() and "array" in ideal.groebner_basis()._repr_latex_()
    for picture in (ideal.draw_solutions(), ideal.draw_staircase()):
        assert ElementTree.fromstring(picture._repr_svg_()).tag.endswith("svg")
