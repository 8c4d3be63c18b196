"""Numbers by mpmath, for integrals, roots and limits, on whatever scale of time a problem has."""

from __future__ import annotations

import random
from collections.abc import Callable
from functools import lru_cache
from itertools import accumulate, pairwise
from typing import Any

import mpmath
import sympy
from sympy import Expr
from sympy.core.function import AppliedUndef

from symrel.algebra.special import Asymptote, GammaTail, Phi, Root
from symrel.errors import LimitError

DIGITS = 22
# A polynomial in exp(-t) with large coefficients loses about this many digits.
_GUARD = 40
Number = Any  # mpmath.mpf
Values = dict[Expr, Number]
Function = Callable[[Number], Number]

# Below 2 to this power a number is 0 here; as a fraction it would fill the memory.
_SMALLEST = -200_000


def _exp(x: Number) -> Number:
    """mpmath takes seconds over a huge argument, so the power of 2 is taken out here."""
    if mpmath.mag(x) < 30:
        return mpmath.exp(x)
    if isinstance(x, mpmath.mpc):
        size = _exp(x.real)
        return size and size * mpmath.expj(x.imag)
    if mpmath.mag(x) > mpmath.mp.prec - 30:
        return mpmath.inf if x > 0 else mpmath.mpf(0)
    twos = int(x / mpmath.ln2)
    return mpmath.ldexp(mpmath.exp(x - twos * mpmath.ln2), twos)


def _upper_gamma(order: Number, x: Number) -> Number:
    """Far out, by the asymptotic series, where mpmath is slow or overflows."""
    if x < 1000 * (1 + abs(order)):
        return mpmath.gammainc(order, x)
    series = accumulate(range(1, 16), lambda term, k: term * (order - k) / x, initial=mpmath.mpf(1))
    return x ** (order - 1) * _exp(-x) * mpmath.fsum(series)


def _erfc(x: Number) -> Number:
    if abs(x) < 40:
        return mpmath.erfc(x)
    tail = _upper_gamma(mpmath.mpf(0.5), x * x) / mpmath.sqrt(mpmath.pi)
    return tail if x > 0 else 2 - tail


_FUNCTIONS: dict[Any, Callable[..., Number]] = {
    sympy.Add: lambda *terms: mpmath.fsum(terms),
    sympy.Mul: lambda *factors: mpmath.fprod(factors),
    sympy.Pow: mpmath.power,
    sympy.Min: min,
    sympy.Max: max,
    sympy.uppergamma: _upper_gamma,
    GammaTail: lambda order, x: _upper_gamma(order, x) / mpmath.gamma(order),
    sympy.exp: _exp,
    sympy.erfc: _erfc,
    sympy.erf: lambda x: 1 - _erfc(x),
    Phi: lambda x: _erfc(-x / mpmath.sqrt(2)) / 2,
} | {
    getattr(sympy, name): getattr(mpmath, name)
    for name in ("log", "sin", "cos", "atan", "gamma", "expint", "factorial", "binomial")
}


@lru_cache(maxsize=512)
def evaluate(expression: Expr, *point: tuple[Expr, Expr]) -> Expr:
    """The value as a rational with DIGITS correct digits, or infinity; ZeroDivisionError if it has no real one.

    Values given in `point` go in as decimals, which spares SymPy taking exact roots of long fractions.
    """
    with mpmath.workdps(DIGITS + _GUARD):
        number = compiled(expression)({symbol: compiled(own)({}) for symbol, own in point})
        if number == mpmath.inf:
            return sympy.oo
        if not isinstance(number, mpmath.mpf) or not mpmath.isfinite(number):
            raise ZeroDivisionError
        if abs(mpmath.mag(number)) > -_SMALLEST:
            return sympy.S.Zero if abs(number) < 1 else sympy.oo if number > 0 else -sympy.oo
        return sympy.Rational(sympy.Float(number, DIGITS + 5))


def with_decimal_roots(expression: Expr, digits: int) -> Expr:
    """Algebraic numbers as decimals by the secant method, which is far quicker than evalf's bisection."""
    roots = expression.atoms(sympy.CRootOf)
    return expression.xreplace({root: root.eval_approx(digits + 20) for root in roots}) if roots else expression


def compiled(expression: Expr) -> Callable[[Values], Number]:
    """The expression as a function of the values of its symbols."""
    if expression.is_Symbol:
        return lambda values: values[expression]
    if expression.is_Rational:
        return lambda _: mpmath.mpf(expression.p) / expression.q
    if expression in (sympy.oo, -sympy.oo):
        return lambda _: mpmath.inf if expression > 0 else -mpmath.inf
    if expression in (sympy.nan, sympy.zoo):
        raise ZeroDivisionError
    if not expression.args or isinstance(expression, sympy.CRootOf):
        constant = mpmath.mpmathify(with_decimal_roots(expression, 100).evalf(100))
        return lambda _: {sympy.pi: +mpmath.pi, sympy.E: +mpmath.e}.get(expression, constant)
    if isinstance(expression, AppliedUndef):
        return compiled(_stand_in(expression))
    if isinstance(expression, sympy.Integral | Root | Asymptote):
        is_integral = isinstance(expression, sympy.Integral)
        variable, *ends = expression.limits[0] if is_integral else expression.args[1:]
        method: Callable[..., Number] = (
            _quadrature if is_integral else _root if isinstance(expression, Root) else _limit
        )
        body, bounds = compiled(expression.args[0]), [compiled(end) for end in ends]
        return lambda values: method(lambda x: body(values | {variable: x}), *(end(values) for end in bounds))
    if expression.func not in _FUNCTIONS:
        raise LimitError(f"evaluating {expression.func} passes the limit of what symrel can do")
    function, arguments = _FUNCTIONS[expression.func], [compiled(argument) for argument in expression.args]
    if not (expression.is_Pow or expression.is_Function):
        return lambda values: function(*[argument(values) for argument in arguments])

    def once(values: Values) -> Number:
        """t^α stands in every term, and is the slow part."""
        if expression not in values:
            values[expression] = function(*[argument(values) for argument in arguments])
        return values[expression]

    return once


def _stand_in(applied: Expr) -> Expr:
    """A Weibull law for one that is unspecified, the same for R_A and f_A, so that a general formula can be tried."""
    chance, (time,) = random.Random(applied.name[2:]), applied.args
    rate, shape = (sympy.Rational(chance.randrange(100, 200), 100) for _ in range(2))
    survival = sympy.exp(-rate * time**shape)
    return survival if applied.name[0] == "R" else rate * shape * time ** (shape - 1) * survival


def _quadrature(function: Function, low: Number, high: Number) -> Number:
    """Over the logarithm of the distance from `low`, where every lifetime is one hump, wherever that lies."""
    if high <= low:
        return mpmath.mpf(0) if high == low else -_quadrature(function, high, low)
    precision, top = mpmath.mp.dps, mpmath.log(high - low)

    def stretched(x: Number) -> Number:
        # Far out, 1 - F(t) keeps digits only if there are more than t has.
        with mpmath.workdps(precision + max(0, min(int(x), 2000) // 2 - 10)):
            distance = mpmath.exp(x)
            return function(low + distance) * distance if low + distance not in (low, high) else mpmath.mpf(0)

    start = min(top, 70)
    height, peak = max((abs(stretched(x)), x) for x in (start - step - 0.5 for step in range(0, 140, 2)))
    if top == mpmath.inf and abs(stretched(2000)) > abs(stretched(1000)) / 3 > 0:
        return mpmath.inf

    def outwards(direction: int) -> list[Number]:
        """Panel ends at doubling distances from the peak, until nothing is left."""
        ends = []
        for power in range(20):
            ends.append(min(peak + direction * 2**power, top))
            if ends[-1] == top or abs(stretched(ends[-1])) * 2**power <= height / 10 ** (DIGITS + 2):
                return ends
        raise LimitError("an integral converges so slowly that it passes the limit of the quadrature")

    def panel(left: Number, right: Number, depth: int = 0) -> Number:
        # Only tanh-sinh copes with a singularity at the end of a finite range.
        method = "tanh-sinh" if right == top else "gauss-legendre"
        total, error = mpmath.quad(
            lambda x: stretched(x) / height,
            [left, right],
            method=method,
            error=True,
            maxdegree=4 if right != top else 6,
        )
        if error <= 10 ** -(DIGITS - 1):
            return total
        if depth == 30:
            raise LimitError("an integral is so irregular that it passes the limit of the quadrature")
        middle = (left + right) / 2
        return panel(left, middle, depth + 1) + panel(middle, right, depth + 1)

    if not height:
        return height
    ends = [*outwards(-1)[::-1], peak, *outwards(1)]
    with mpmath.workdps(DIGITS + 3 if top == mpmath.inf else 2 * DIGITS):
        total = mpmath.fsum(panel(*pair) for pair in pairwise(ends))
    return total * height


def _root(function: Function, low: Number, high: Number) -> Number:
    """By bisection in the logarithm of the distance from `low`, outwards from 1."""
    top = mpmath.log(high - low)

    def is_before(x: Number) -> bool:
        return bool(x < top and function(low + mpmath.exp(x)) > 0)

    left, right = mpmath.mpf(-1), mpmath.mpf(1)
    for _ in range(12):
        left, right = left if is_before(left) else 2 * left, 2 * right if is_before(right) else right
    for _ in range(4 * DIGITS + 12):
        middle = (left + right) / 2
        left, right = (middle, right) if is_before(middle) else (left, middle)
    return low + mpmath.exp(left)


def _limit(function: Function, end: Number) -> Number:
    """From three points so far out that any power of the variable shows its trend, and Aitken's extrapolation."""
    with mpmath.workdps(1500):
        ten = mpmath.mpf(10)
        near, middle, far = (
            function(ten ** (40 * n) if end == mpmath.inf else end * (1 - ten ** (-9 * n))) for n in (1, 2, 3)
        )
        if far > 1.1 * middle or far < 0.9 * middle:
            return mpmath.inf if far > middle else mpmath.mpf(0)
        bend = far - 2 * middle + near
        return far - (far - middle) ** 2 / bend if bend else far
