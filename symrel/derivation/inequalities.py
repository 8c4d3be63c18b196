"""Deciding an inequality that someone else wrote, which may fail only in a corner or need calculus."""

from collections.abc import Iterator
from itertools import islice, pairwise, product

import sympy
from sympy import Expr

from symrel.algebra.domain import Domain, Point
from symrel.algebra.exponential import at_time
from symrel.algebra.roots import between, roots_between
from symrel.algebra.route import Route
from symrel.algebra.signs import Sign, sign
from symrel.derivation.decide import ALLOWED, Verdict, ordered, sign_at

_STATES, _DERIVATIVES, _CORNERS, _SAMPLES = 12, 3, 130, 30
_SHARES = [sympy.Rational(own, 1000) for own in (1, 999, 500)] + [sympy.Rational(own, 10**9) for own in (1, 10**9 - 1)]


def decided(left: Expr, relation: str, right: Expr, domain: Domain) -> Verdict:
    """As `ordered`, but one that no argument proves and many points fail to refute is `numeric`."""
    verdict = ordered(Route.of(left), relation, Route.of(right), domain)
    if verdict.kind != "undecided":
        return verdict
    difference, allowed = left - right, ALLOWED[relation]
    symbols, route = sorted(difference.free_symbols, key=str), Route.of(left - right)
    points = _all_cases(difference, symbols, domain)
    if (
        points is None
        and (found := _by_growth(difference, domain, _DERIVATIVES))
        and found.direction in allowed
        and (found.strict or 0 in allowed)
    ):
        return Verdict("proved")
    signs = [
        (own, sign_at(route, own))
        for own in (_corners(symbols, domain) if points is None else points)
        if domain.allows(own)
    ]
    if witness := next(([own] for own, found_sign in signs if found_sign not in {None, *allowed}), None):
        return Verdict("wrong", witness[0])
    if not any(own is not None for _, own in signs):
        return verdict
    return Verdict("numeric" if points is None else "proved")


def _all_cases(difference: Expr, symbols: list[Expr], domain: Domain) -> list[Point] | None:
    """Points that show every sign taken: all states, or a rational function's roots and a point between each two."""
    if symbols and set(symbols) <= domain.binary and len(symbols) <= _STATES:
        states = product((sympy.S.Zero, sympy.S.One), repeat=len(symbols))
        return [dict(zip(symbols, own, strict=True)) for own in states]
    if (
        len(symbols) != 1
        or not difference.is_rational_function()
        or difference.atoms(sympy.Function, sympy.NumberSymbol)
    ):
        return None
    if any(not own.exp.is_Integer for own in difference.atoms(sympy.Pow)):
        return None
    (symbol,), (low, high) = symbols, domain.interval(symbols[0])
    above, below = sympy.together(difference).as_numer_denom()
    roots = roots_between(above * below, symbol, low, high) if above != 0 else []
    inside = [between(*cell) for cell in pairwise([low, *roots, high])]
    return [{symbol: own} for own in (*inside, *roots)]


def _by_growth(function: Expr, domain: Domain, depth: int) -> Sign | None:
    """A function that starts at 0, or on one side of it, and moves away."""
    found = sign(function, domain)
    if found or not depth or function.has(sympy.Integral, sympy.Min, sympy.Max, sympy.Abs):
        return found
    for variable in sorted(function.free_symbols - domain.binary, key=lambda own: own.name != "t")[:2]:
        for end, way in zip(domain.interval(variable), (1, -1), strict=True):
            start = at_time(function, variable, end) if end != sympy.oo else sympy.nan
            first = None if start.has(sympy.nan, sympy.zoo, sympy.oo, -sympy.oo) else sign(start, domain)
            slope = first and _by_growth(function.diff(variable), domain, depth - 1)
            if first and slope and slope.direction and first.direction in (0, way * slope.direction):
                return Sign(way * slope.direction, slope.strict)
    return None


def _corners(symbols: list[Expr], domain: Domain) -> Iterator[Point]:
    yield from domain.simple_points(symbols, 40)
    yield from domain.random_points(symbols, _SAMPLES)
    for shares in islice(product(_SHARES, repeat=len(symbols)), _CORNERS):
        yield {
            own: sympy.Integer(int(2 * share > 1))
            if own in domain.binary
            else between(
                *domain.interval(own), share if domain.interval(own)[1] != sympy.oo else min(share, _SHARES[1])
            )
            for own, share in zip(symbols, shares, strict=True)
        }
