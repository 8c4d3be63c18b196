"""Python functions as models."""

import math
import sys
from math import exp

import pytest
import sympy

from symrel import InputError, Lifetime, System

SCALE = 0.25
t, lam, alpha, p = sympy.symbols("t lambda alpha p")
with_latexify = pytest.mark.skipif(sys.version_info >= (3, 14), reason="latexify-py does not run there")


def valve_and_pumps(p_1, x2, X_3):
    """A docstring is no part of the formula."""
    pumps = 1 - (1 - x2) * (1 - X_3)
    return p_1 * pumps


def by_words(valve, a, b):
    return valve and (a or b)


def by_cases(x1, x2, x3):
    if not x1:
        return False
    return x2 + x3 >= 1


def weibull(t, lam, alpha):
    return math.exp(-((lam * t) ** alpha))


def wear(age, a_1, power=2):
    return SCALE + a_1 * age**power


@with_latexify
def test_the_solution_opens_with_the_function_as_written():
    first = System.from_structure(valve_and_pumps).reliability().steps[0]
    assert first.formula == r"\phi(\mathbf{X}) = X_1\bigl(1-(1-X_2)(1-X_3)\bigr)"
    assert r"e^{-(\lambda t)^{\alpha}}" in Lifetime.from_survival(weibull).mttf().steps[0].formula
    assert "0.25+a_1t^2" in Lifetime.from_hazard(wear).reliability().steps[0].formula
    assert r"X_a\vee X_b" in System(structure=by_words).minimal_cuts().steps[0].formula


@pytest.fixture(params=["with latexify", "without"])
def either_way(request, monkeypatch):
    if request.param == "without":
        monkeypatch.setitem(sys.modules, "latexify", None)


@pytest.mark.parametrize("function", [valve_and_pumps, by_words, by_cases, lambda a, b, c: min(a, max(b, c))])
def test_structures(function, either_way):
    assert sympy.expand(System(structure=function, reliability="p").reliability().result) == 2 * p**2 - p**3


def test_lifetimes(either_way):
    assert Lifetime.from_survival(weibull).mttf(at={"alpha": 2}).result == sympy.sqrt(sympy.pi) / (2 * lam)
    assert Lifetime.from_hazard(wear).reliability(at={"a_1": 3, "t": 2}).result == sympy.exp(-sympy.Rational(17, 2))
    law = Lifetime.from_density(lambda t, lambda_: lambda_ * exp(-lambda_ * t))
    assert System.parallel(2, lifetime=law).mttf().result == 3 / (2 * lam)
    assert System.series(2, lifetime={1: law, 2: "exponential(1)"}).mttf().result == 1 / (lam + 1)


def test_a_reading_that_disagrees_with_the_function_is_not_used():
    def precedence(a, b, c):
        return (1 - a and b) or c

    paths = System(structure=precedence).structure_function().result
    states = {s: int(s.name != "X_a" and s.name != "X_c") for s in paths.free_symbols}
    assert paths.subs(states) == 1
    assert paths.subs(dict.fromkeys(states, 0)) == 0


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Lifetime.from_hazard(lambda t: 1 if t < 2 else 3), "no if"),
        (lambda: Lifetime.from_hazard(lambda a, t: a * t), "time must be the first"),
        (lambda: Lifetime(weibull), "from_survival"),
        (lambda: System(structure=lambda *x: x[0]), "parameters with names"),
        (lambda: System(structure=lambda a, b: a + b), "0 or 1"),
        (lambda: System(structure=lambda a, b: a), "does not depend on its parameter b"),
        (lambda: System(structure=lambda x1, p_1: x1 * p_1), "same component"),
    ],
)
def test_refusals(make, message):
    with pytest.raises(InputError, match=message):
        make()
