"""Plots of quantities that have been derived."""

from collections.abc import Callable, Sequence
from math import isclose

import sympy
from sympy import Expr

from symrel.algebra.route import Route
from symrel.derivation.checks import verified
from symrel.derivation.claims import Pictures
from symrel.derivation.figures import Curve, Plot
from symrel.derivation.say import Say
from symrel.derivation.scope import Scope
from symrel.derivation.work import Work
from symrel.notation.names import name_of
from symrel.notation.tree import Name, Node

_INTERVALS = 64


def add_plot(
    work: Work,
    scope: Scope,
    variable: Expr,
    span: tuple[Expr, Expr],
    formulas: Sequence[tuple[Node, Expr]],
    caption: Say | None = None,
) -> None:
    """Plot named formulas in one variable. Every eighth point is checked against what the name means."""
    low, high = (sympy.Rational(end if end.is_Rational else end.evalf(12)) for end in span)
    places = [low + (high - low) * sympy.Rational(step, _INTERVALS) for step in range(_INTERVALS + 1)]
    curves = tuple(
        Curve(name, tuple((float(place), _height(Route.of(formula), variable, place)) for place in places))
        for name, formula in formulas
    )

    def is_graph(curve: Curve) -> bool:
        route = scope.route(curve.name)
        for place, (_, height) in list(zip(places, curve.points, strict=True))[4::8]:
            wanted = _height(route, variable, place)
            if (height is None) != (wanted is None) or not isclose(height or 0, wanted or 0, abs_tol=1e-40):
                return False
        return True

    check = verified(Pictures, lambda claim: all(map(is_graph, claim.figures[0][0].curves)), "numeric")
    work.add("plot", Pictures(((Plot(name_of(variable), curves), caption),)), check)


def add_points(
    work: Work, variable: Name, name: Node, heights: dict[int, Expr], expected: Callable[[], dict[int, Expr]]
) -> None:
    """Plot a quantity that is defined for whole numbers."""

    def pictures(values: dict[int, Expr]) -> Pictures:
        curve = Curve(name, tuple((float(place), float(height)) for place, height in values.items()))
        return Pictures(((Plot(variable, (curve,), marks=True), None),))

    work.add("plot", pictures(heights), verified(Pictures, lambda claim: claim == pictures(expected()), "numeric"))


def _height(route: Route, variable: Expr, place: Expr) -> float | None:
    try:
        return float(route.at({variable: place}).number(60))
    except ZeroDivisionError:
        return None
