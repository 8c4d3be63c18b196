"""Plots of quantities that have been derived."""

from collections.abc import Callable, Mapping
from math import isclose

import sympy
from sympy import Expr

from symrel import limits
from symrel.algebra.route import Route
from symrel.derivation.checks import verified
from symrel.derivation.claims import Pictures
from symrel.derivation.figures import Curve, Plot
from symrel.derivation.inputs import as_formula, as_list
from symrel.derivation.say import say
from symrel.derivation.scope import Scope
from symrel.derivation.work import Work
from symrel.errors import InputError
from symrel.notation.names import name_of
from symrel.notation.tree import Name, Node
from symrel.notation.value import value

_INTERVALS = 64


def span(work: Work, variable: Expr, raw: object, usual: Callable[[], Expr] | None = None) -> tuple[Expr, Expr]:
    """The ends of the axis: those of `range`, or else of the variable's domain, up to the `usual` end."""
    low, high = work.domain.interval(variable)
    if raw is None:
        if high == sympy.oo and usual:
            return low, usual()
        if high == sympy.oo:
            raise InputError(f"{variable} has no upper end; give the plot one, as in range: [0, 5]")
        return low, high
    ends = [value(as_formula(end, "an end of 'range'", work.vocabulary)) for end in as_list(raw, "'range'")]
    if len(ends) != 2 or not all(e.is_number and e.is_finite for e in ends) or not low <= ends[0] < ends[1] <= high:
        raise InputError(f"'range' must be two numbers in increasing order, between {low} and {high}", raw)
    return ends[0], ends[1]


def add_plot(
    work: Work, scope: Scope, variable: Expr, ends: tuple[Expr, Expr], quantities: Mapping[Node, Expr]
) -> None:
    """Plot named formulas in one variable. Every eighth point is checked against what the name means."""
    formulas = [(scope.shown(name), formula) for name, formula in quantities.items() if formula != sympy.oo]
    if not formulas:
        raise InputError("the quantity is infinite everywhere, so there is nothing to plot")
    limits.require(len(formulas), limits.CURVES, "the number of curves in one plot")
    sources = work.drop_repetition()
    work.say(say("plot.known" if sources else "plot.curves", sources=sources, count=len(formulas)))
    low, high = (sympy.Rational(end if end.is_Rational else end.evalf(12)) for end in ends)
    # Each point of an integral is a quadrature.
    count = _INTERVALS // 4 if any(formula.has(sympy.Integral) for _, formula in formulas) else _INTERVALS
    places = [low + (high - low) * sympy.Rational(step, count) for step in range(count + 1)]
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
    work.add("plot", Pictures(((Plot(name_of(variable), curves), None),)), check)


def add_points(
    work: Work, variable: Name, heights: Mapping[Node, dict[int, Expr]], expected: Callable[[Node], dict[int, Expr]]
) -> None:
    """Plot quantities that are defined for whole numbers: one by its points, and several by lines through theirs."""

    def is_graph(curve: Curve) -> bool:
        wanted = expected(curve.name)
        return len(curve.points) == len(wanted) and all(
            isclose(y or 0, wanted[int(x)], abs_tol=1e-25) for x, y in curve.points
        )

    curves = tuple(Curve(name, tuple((float(x), float(y)) for x, y in own.items())) for name, own in heights.items())
    check = verified(Pictures, lambda claim: all(map(is_graph, claim.figures[0][0].curves)), "numeric")
    work.add("plot", Pictures(((Plot(variable, curves, marks=len(curves) == 1), None),)), check)


def round_up(time: Expr) -> Expr:
    """A round number for the end of an axis."""
    unit = sympy.Rational(10) ** int(sympy.floor(sympy.log(time, 10).evalf()))
    return next(unit * digit for digit in (1, sympy.Rational(6, 5), 2, 3, 4, 5, 6, 8, 10, 12) if unit * digit >= time)


def _height(route: Route, variable: Expr, place: Expr) -> float | None:
    try:
        return float(route.at({variable: place}).number(60))
    except ZeroDivisionError:
        return None
