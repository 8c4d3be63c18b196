"""Whether two quantities are equal, or in order, on a domain."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import chain
from typing import Literal

import sympy
from sympy import Expr

from symrel.algebra.decimals import has_long_root, is_astronomical
from symrel.algebra.domain import Domain, Point
from symrel.algebra.exponential import is_zero, positively
from symrel.algebra.rational import Ratio, terms
from symrel.algebra.route import Route
from symrel.algebra.signs import sign
from symrel.algebra.special import needs_numerics
from symrel.algebra.surds import vanishes
from symrel.errors import LimitError

_DIGITS, _QUADRATURE_DIGITS = 60, 15
_SPLIT_TERMS = 500
ALLOWED = {"<": {-1}, "<=": {-1, 0}, ">": {1}, ">=": {0, 1}, "!=": {-1, 1}}


@dataclass(frozen=True)
class Verdict:
    """`proved` rests on an exact argument, `wrong` on a counterexample, `numeric` on agreement at random points."""

    kind: Literal["proved", "numeric", "wrong", "undecided"]
    counterexample: Point = field(default_factory=dict)

    @property
    def holds(self) -> bool:
        return self.kind in ("proved", "numeric")


def equal(left: Route, right: Route, domain: Domain) -> Verdict:
    """Two quantities that both divide by zero count as equal: both are infinite."""
    difference, symbols = left - right, left.symbols | right.symbols
    if (
        left.formula is not None
        and right.formula is not None
        and (left.formula == right.formula or left.formula - right.formula == 0)
    ):
        return Verdict("proved")
    if any(map(needs_numerics, set(difference.inputs))):
        return _equal_by_numerics(left, right, domain)
    hints: list[Point] = []
    differs = False
    try:
        ratio = difference.ratio(domain.binary)
        differs = all(generator.is_Symbol for generator in ratio.field.generators)
        if not ratio:
            return Verdict("proved")
        hints = _binary_witness(ratio, symbols, domain)
        if not differs:
            difference = Route.of(ratio.expression())
            if ratio.size < _SPLIT_TERMS and _is_zero(ratio.field.expression(ratio.numerator)):
                return Verdict("proved")
    except ZeroDivisionError:
        if _is_infinite(left) and _is_infinite(right):
            return Verdict("proved")
        return Verdict("wrong", next(domain.simple_points(symbols, 1), {}))
    except LimitError:
        # Equal as polynomials is stronger than equal on 0 and 1, and random points test it far better.
        relaxed = replace(domain, binary=frozenset())
        if domain.binary & symbols and (verdict := equal(left, right, relaxed)).holds:
            return verdict

    trials = 64 if domain.binary & symbols else 3
    tested = [
        (point, sign_at(difference, point))
        for point in chain(hints, domain.random_points(symbols, trials, moderate=not differs))
    ]
    failures = [point for point, found in tested if found]
    if failures or differs:
        simple = _first(domain.simple_points(symbols, 40), lambda point: bool(sign_at(difference, point)))
        witness = simple if simple is not None else next(iter(failures), None)
        return Verdict("undecided") if witness is None else Verdict("wrong", witness)
    return Verdict("numeric" if any(found == 0 for _, found in tested) else "undecided")


def _is_zero(expression: Expr) -> bool:
    """Also by the laws of logarithms and of square roots."""
    if expression.has(sympy.log):
        expression = positively(lambda own: sympy.expand_log(own, factor=True), expression)
    has_roots = any(own.exp.is_Rational and own.exp.q == 2 for own in expression.atoms(sympy.Pow))
    return is_zero(expression) or (has_roots and vanishes(expression))


def _equal_by_numerics(left: Route, right: Route, domain: Domain) -> Verdict:
    """For integrals, roots and limits, which are slow to evaluate and have few digits."""
    with suppress(ZeroDivisionError, LimitError):
        if not (left - right).ratio():
            return Verdict("proved")

    def number(route: Route, point: Point) -> Expr:
        try:
            return route.at(point).number(_DIGITS)
        except ZeroDivisionError:
            return sympy.oo

    points = list(domain.random_points(left.symbols | right.symbols, 2, moderate=True))
    for point in points:
        ours, theirs = number(left, point), number(right, point)
        if ours != theirs and (sympy.oo in (ours, theirs) or abs(ours - theirs) * 10**_QUADRATURE_DIGITS > abs(ours)):
            return Verdict("wrong", point)
    return Verdict("numeric" if points else "undecided")


def ordered(left: Route, relation: str, right: Route, domain: Domain, prove: bool = True) -> Verdict:
    """Whether an inequality holds throughout the domain. Without `prove`, only a counterexample is sought."""
    allowed = ALLOWED[relation]
    if _is_infinite(left) or _is_infinite(right):
        return Verdict("proved" if _is_infinite(left) - _is_infinite(right) in allowed else "wrong")
    difference = left - right
    try:
        found = sign(difference.expression(), domain) if prove else None
    except LimitError:
        found = None
    if found is not None and found.direction in allowed and (found.strict or 0 in allowed):
        return Verdict("proved")
    points = chain(
        domain.simple_points(difference.symbols, 12), domain.random_points(difference.symbols, 4, moderate=True)
    )
    witness = _first(points, lambda point: sign_at(difference, point) not in {None, *allowed})
    return Verdict("undecided") if witness is None else Verdict("wrong", witness)


def _first(points: Iterable[Point], fails: Callable[[Point], bool]) -> Point | None:
    return next(filter(fails, points), None)


def _is_infinite(route: Route) -> bool:
    try:
        route.ratio()
    except ZeroDivisionError:
        return True
    except LimitError:
        pass
    return False


def _binary_witness(ratio: Ratio, symbols: frozenset[Expr], domain: Domain) -> list[Point]:
    """A multilinear polynomial is not zero where just the variables of its shortest term are 1."""
    if not domain.binary & symbols:
        return []
    shortest, _ = min(terms(ratio.numerator), key=lambda term: sum(term[0]))
    ones = {generator for generator, exponent in zip(ratio.field.generators, shortest, strict=True) if exponent}
    states = {symbol: sympy.Integer(symbol in ones) for symbol in domain.binary & symbols}
    return [point | states for point in domain.random_points(symbols, 1)]


def sign_at(route: Route, point: Point) -> int | None:
    """The sign at a point, or None where there is no value. Rounding noise shrinks with precision; a value stays."""
    if any(is_astronomical(own, point) for own in set(route.inputs)):
        return None
    is_long = has_long_root(route.inputs, point)

    def at(digits: int) -> Route:
        return route.at({key: own.evalf(digits) for key, own in point.items()} if is_long else point)

    try:
        rough = at(_DIGITS).number(_DIGITS)
        is_exact = all(value.is_Rational for value in at(_DIGITS).inputs)
        fine = rough if is_exact else at(2 * _DIGITS).number(2 * _DIGITS)
    except ZeroDivisionError:
        return None
    return int(sympy.sign(fine)) if abs(rough - fine) * 1000 <= abs(fine) else 0
