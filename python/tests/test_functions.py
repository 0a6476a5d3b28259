"""`groebner` and `solve`, on strings."""

import subprocess
import sys
import warnings
from fractions import Fraction
from pathlib import Path

import pytest

import escalier

CIRCLE = ["x^2 + y^2 = 25", "x - y - 1"]


def test_a_basis_prints_as_the_command_does():
    command = [Path(sys.executable).with_name("escalier"), "gb", "-", "--field", "101"]
    printed = subprocess.run(command, input=",".join(CIRCLE), capture_output=True, text=True, check=True).stdout
    assert printed == "x,y\n101\n" + ",\n".join(map(str, escalier.groebner(CIRCLE, field=101))) + "\n"
    assert subprocess.run(command, input="x +", capture_output=True, text=True).returncode == 2


def test_values_are_integers_and_fractions():
    [point] = escalier.solve("2x = 1, y = 10^5000, z = 0.1")
    assert point == {"x": Fraction(1, 2), "y": 10**5000, "z": Fraction(1, 10)}
    assert type(point["y"]) is int
    assert escalier.solve(["x^2 = -1"], field="0[i]/(i^2+1)") == [{"x": "-i"}, {"x": "i"}]


def test_other_names_are_parameters():
    assert escalier.solve(["a*x = 1", "y = x + b"], "x, y") == [{"x": "1/a", "y": "(a*b+1)/a"}]
    basis = escalier.groebner(["a*x = 1"], ["x"], field=7)
    assert (basis[0].ring.field, list(map(str, basis.denominators))) == ("7(a)", ["a"])


def test_the_other_modes():
    assert [float(box["x"]) for box in escalier.solve("x^2 = 2", real=True)] == [-(2**0.5), 2**0.5]
    assert [complex(box["x"]) for box in escalier.solve("x^2 = -4", complex=True)] == [-2j, 2j]
    [point] = escalier.solve("x*y = 1", field=101, any=True)
    assert point["x"] * point["y"] % 101 == 1
    assert len(escalier.solve("x*y = 1", field=7, field_equations=True)) == 6
    assert escalier.solve("x^2 = 3, y = x", parametrize=True)[0].minimal_polynomial == [-3, 0, 1]
    assert escalier.solve(CIRCLE, field=101, guess=1) == escalier.solve(CIRCLE, field=101)


def test_empty_and_constant_systems():
    assert escalier.groebner([]) == ()
    assert escalier.groebner(["x", 2]) == (1,)
    assert escalier.solve([]) == [{}]
    assert escalier.solve(["x", "x - 1  # a comment", "x"]) == []


@pytest.mark.parametrize(
    ("arguments", "kind", "word"),
    [
        ({"polynomials": ["x +* y"]}, escalier.ParseError, "column 4"),
        ({"polynomials": ["__import__('os').getpid()"]}, escalier.ParseError, "column"),
        ({"polynomials": ["x"], "field": 100}, escalier.InputError, "prime"),
        ({"polynomials": ["x"], "field": 1.5}, escalier.InputError, "field"),
        ({"polynomials": ["x", None]}, escalier.InputError, "NoneType"),
        ({"polynomials": ["x", float("nan")]}, escalier.InputError, "nan"),
        ({"polynomials": ["x", False]}, escalier.InputError, "compares"),
        ({"polynomials": b"x - 1"}, escalier.InputError, "bytes"),
        ({"polynomials": {"x": 1}}, escalier.InputError, "dict"),
        ({"polynomials": ["x = 1_000"]}, escalier.InputError, "1_000"),
        ({"polynomials": ["x = 0b11"]}, escalier.InputError, "0b11"),
        ({"polynomials": ["x"], "modulus": 7}, TypeError, "`modulus`"),
        ({"polynomials": ["x"], "field": 7, "guess": 1, "part": 1}, escalier.InputError, "pair"),
        ({"polynomials": ["x"], "field": 7, "guess": 1, "executor": 4}, escalier.InputError, "executor"),
        ({"polynomials": ["x*y"]}, escalier.PositiveDimensionError, "dimension 1"),
        ({"polynomials": ["x"], "timeout": -1}, escalier.InputError, "timeout"),
        ({"polynomials": ["x"], "algorithm": "f6"}, escalier.InputError, "buchberger"),
        ({"polynomials": ["x"], "real": True, "any": True}, escalier.InputError, "exclude"),
        ({"polynomials": ["x"], "journal": "run"}, escalier.InputError, "guess"),
        ({"polynomials": ["x"], "real": True, "digits": 10**6}, escalier.LimitError, "digits"),
    ],
)
def test_bad_input_raises_our_exceptions(arguments, kind, word):
    with pytest.raises(kind, match=word):
        escalier.solve(**arguments)


def test_doubtful_readings_get_a_warning():
    for question in (escalier.groebner, escalier.solve, escalier.System().parse):
        with pytest.warns(UserWarning, match="part of the one before"):
            question("x^2 - 1\n-x + 1")
    with pytest.warns(UserWarning, match="none of the variables"):
        escalier.solve(["x - 1", "y - 2"], "xy")
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert escalier.solve("x1_2 + y = 3\n-x1_2 + y = 1") == [{"x1_2": 1, "y": 2}]


def test_an_interval_holds_what_lies_between_its_ends():
    root = escalier.solve("x^2 = 2", real=True, digits=3)[1]["x"]
    lower, upper = root
    assert (lower + upper) / 2 in root and 2 not in root and f"{root:.2f}" == "1.41"
    box = escalier.solve("x^2 = -4", complex=True)[1]["x"]
    assert 2j in box and -2j not in box
    with pytest.raises(TypeError):
        2 * root


def test_an_ideal_and_its_generators_stand_for_each_other():
    x, y = escalier.Ring("x y").variables
    assert escalier.solve(escalier.Ideal([x - 1, y - 2])) == [{"x": 1, "y": 2}]
    assert escalier.Ideal([x * y]).saturation(x) == escalier.Ideal([x * y]).quotient(["x"]) == escalier.Ideal(y)
    with pytest.raises(escalier.InputError, match="one list"):
        escalier.Ideal(x, y)


def test_a_huge_degree_in_a_parameter_is_a_limit():
    with pytest.raises(escalier.LimitError, match="2\\^24"):
        escalier.groebner("x - t^8000, (t+2)*y - x^4000 - 1", "y x", exact=True)


def test_sympy_and_sage_are_not_imported():
    program = "import escalier, sys; escalier.solve('x = 1'); assert not {'sympy', 'sage'} & set(sys.modules)"
    subprocess.run([sys.executable, "-c", program], check=True)
