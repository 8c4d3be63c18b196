"""Steps with ≈: a decimal must be the value rounded or cut off, and a formula must be close in some limit."""

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from itertools import combinations
from math import log10

import sympy
from sympy import Expr

from symrel.algebra import decimals
from symrel.algebra.domain import Point
from symrel.checking.comparison import Outcome, compare, unknowns_in
from symrel.checking.evaluation import Evaluator
from symrel.derivation.say import Say, say
from symrel.notation import tree
from symrel.notation.names import name_of
from symrel.notation.rewrite import substitute
from symrel.notation.tidy import Tidier
from symrel.notation.tree import Node, Num

# A number further off than this share is no approximation; a round one may be this far off.
_FAR, _ROUND = sympy.Rational(1, 4), sympy.Rational(1, 20)
_SMALL = (sympy.Rational(1, 10**6), sympy.Rational(1, 10**12))
_RARE = ("lambda", "q")


def literal(node: Node) -> Decimal | None:
    """The number, if a side is nothing else."""
    if isinstance(node, tree.Neg) and isinstance(node.operand, Num):
        return -node.operand.value
    return node.value if isinstance(node, Num) else None


def is_rounding(exact: Expr, written: Decimal) -> bool:
    """Whether a decimal is a number rounded, or cut off, at its last digit."""
    unit, close = (
        sympy.Rational(10) ** int(written.as_tuple().exponent),
        exact if exact.is_infinite else decimals.approximate(exact, len(written.as_tuple().digits) + 20),
    )
    if close.is_infinite:
        return False
    beyond = (close - decimals.exact(written)) * (1 if close >= 0 else -1)
    return bool(-unit / 2 <= beyond < unit)


def _number(expression: Expr, point: Point) -> Expr | None:
    try:
        found = expression.xreplace(point)
        return None if found.has(sympy.nan, sympy.zoo) or not found.is_number else decimals.approximate(found, 40)
    except (TypeError, ZeroDivisionError):
        return None


def _error(left: Expr, right: Expr, point: Point) -> Expr | None:
    """Relative, or absolute where a side is zero."""
    return _number(right - left if 0 in (left, right) else right / left - 1, point)


def percentage(error: Expr) -> Node:
    digits = decimals.significant(abs(error) * 100, 2).normalize() if error else Decimal(0)
    return tree.number(digits + 0 if digits >= 1 else digits)


def error_in_words(error: Expr) -> Say:
    return say("approximate.above" if error > 0 else "approximate.below", percent=percentage(error))


def approximately(by: Evaluator, left: Expr, right: Expr, written: tuple[Node, Node], scale: Expr) -> Outcome:
    """`scale` turns the value of the right-hand side as written into `right`."""
    exact = Outcome("wrong", by, left, right)
    for value_, node in ((left / scale, written[1]), (right, written[0])):
        if (
            (digits := literal(node)) is not None
            and value_.is_number
            and not unknowns_in(value_, by)
            and is_rounding(value_, digits)
        ):
            return replace(exact, kind="proved" if value_.is_Rational else "numeric")
    if left.is_Matrix or right.is_Matrix or unknowns_in(left, by) or unknowns_in(right, by):
        found = compare(by, left, "=", right)
        return found if found.holds else replace(found, kind="undecided")
    symbols, digits = (left - right).free_symbols | left.free_symbols, literal(written[1])
    if digits is not None and (digits not in (0, 1) or not symbols):
        is_round = (
            digits == digits.to_integral()
            and (digits % 10 == 0 or digits == 1)
            and not symbols
            and not left.is_infinite
        )
        if is_round and digits and (is_rounding(left / scale, digits.normalize()) or abs(left / right - 1) <= _ROUND):
            return replace(exact, kind="numeric").noted(error_in_words(_error(left, right, {})))
        return exact
    if (found := compare(by, left, "=", right)).holds:
        return found
    own = set(written[0].walk())
    rounded = {
        node
        for node in written[1].walk()
        if isinstance(node, Num) and node not in own and node.value != int(node.value)
    }
    if rounded and _is_within_rounding(by, left / scale, written[1], rounded):
        return replace(exact, kind="numeric")
    if symbols and (order := _order(by, left, right)):
        return replace(exact, kind="numeric").noted(order)
    if any(len(node.value.as_tuple().digits) > 2 for node in rounded):
        return found
    error = _error(left, right, {}) if not symbols else _constant_error(by, left, right)
    if error is None:
        return replace(exact, kind="undecided").noted(say("approximate.no_limit"))
    return replace(found, kind="numeric" if abs(error) <= _FAR else "wrong").noted(error_in_words(error))


def _is_within_rounding(by: Evaluator, left: Expr, written: Node, rounded: set[Num]) -> bool:
    """Whether the last digits of its decimals can account for all the difference, also on their scales of time."""
    right = by.of(written)
    moved = [
        by.of(substitute(written, {own: Num(own.value + Decimal(1).scaleb(int(own.value.as_tuple().exponent)))}))
        for own in rounded
    ]
    symbols, time = left.free_symbols | right.free_symbols, sympy.Symbol("t")
    points = list(by.knowledge.domain(left, right).simple_points(symbols, 3))
    points += [points[0] | {time: 1 / decimals.exact(own.value)} for own in rounded if time in symbols and points]
    for point in points:
        gap, *slacks = (_number(own - right, point) for own in (left, *moved))
        if gap is not None and abs(gap) > sum(abs(own or 0) for own in slacks) * sympy.Rational(11, 10):
            return False
    return bool(points)


def _regimes(symbols: list[Expr], probabilities: frozenset[Expr]) -> Iterator[tuple[list[Expr], str]]:
    """Symbols that may be small, near 1 or large together; the usual ones first."""
    groups = [[own for own in symbols if name_of(own).base == letter] for letter in (*_RARE, "t")]
    yield from ((own, "small") for own in groups if own)
    if shares := [own for own in symbols if own in probabilities]:
        yield shares, "near_one"
        yield shares, "small"
    for size in (1, 2):
        for chosen in combinations(symbols[:6], size):
            yield list(chosen), "small"
            if probabilities.isdisjoint(chosen):
                yield list(chosen), "large"
    yield symbols, "small"


def _errors(by: Evaluator, left: Expr, right: Expr) -> Iterator[tuple[list[Expr], str, list[Expr]]]:
    domain = by.knowledge.domain(left, right)
    symbols = sorted(left.free_symbols | right.free_symbols, key=str)
    base = next(domain.random_points(symbols, 1, moderate=True), None)
    for chosen, way in _regimes(symbols, domain.probabilities) if base and not domain.binary else ():
        assert base is not None
        moved = (
            {
                own: 1 - base[own] * e if way == "near_one" else base[own] * (e if way == "small" else 1 / e)
                for own in chosen
            }
            for e in _SMALL
        )
        is_huge = way == "large" and any(
            own.exp.has(*chosen) for side in (left, right) for own in side.atoms(sympy.Pow, sympy.exp)
        )
        errors = [None] if is_huge else [_error(left, right, base | own) for own in moved]
        if all(own is not None and own.is_finite for own in errors):
            yield chosen, way, errors


def _order(by: Evaluator, left: Expr, right: Expr) -> Say | None:
    for chosen, way, (coarse, fine) in _errors(by, left, right):
        order = log10(abs(coarse / fine)) / 6 if coarse and fine and abs(coarse / fine) < 10**300 else 0
        if order > 0.4 and abs(fine) < sympy.Rational(1, 1000):
            first = chosen[0] if way == "small" else 1 - chosen[0] if way == "near_one" else 1 / chosen[0]
            size = Tidier().as_is(first ** sympy.Rational(round(2 * order), 2))
            kind = say("approximate.absolute" if 0 in (left, right) else "approximate.relative")
            return say(f"approximate.when_{way}", symbols=list(map(name_of, chosen)), order=size, kind=kind)
    return None


def _constant_error(by: Evaluator, left: Expr, right: Expr) -> Expr | None:
    """The error that is left in the usual limit, if the leading terms differ by a factor."""
    for _, _, (coarse, fine) in _errors(by, left, right):
        return fine if fine != -1 and abs(coarse - fine) <= abs(fine) / 1000 and abs(fine + 1) > _SMALL[0] else None
    return None
