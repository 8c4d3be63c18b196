"""Saying how each kind of pole is inverted, defining the roots, and giving the inverse in decimals."""

from collections.abc import Callable, Iterator

import mpmath
import sympy
from sympy import Expr

from symrel.algebra import decimals
from symrel.algebra.numeric import Number, compiled
from symrel.algebra.partial_fractions import Pole, Univariate
from symrel.algebra.root_sums import roots
from symrel.algebra.special import TIME
from symrel.algebra.surds import vanishes
from symrel.derivation.checks import verified
from symrel.derivation.say import Say, say
from symrel.markov.forms import times
from symrel.markov.inversion import Family
from symrel.markov.names import T
from symrel.markov.sheet import Sheet
from symrel.notation.tree import ONE, Add, Apply, Call, Name, Node, Relation, add, number, power, relation
from symrel.notation.value import value

_DECIMAL_TERMS, _BITS = 10, 1024


def introduce(sheet: Sheet, functions: list[list[Pole]]) -> None:
    """Define the roots, and say the rules of inversion that these poles need."""
    work, s = sheet.work, sheet.forms.s
    poles = [pole for own in functions for pole in own]
    rules: list[Say] = []
    if any(pole.factor.degree == 1 for pole in poles) or any(
        own.kind in ("real", "either") for own in sheet.inversion.families
    ):
        rules.append(sheet.say("poles.simple", s=s))
    if any(len(pole.numerators) > 1 for pole in poles):
        rules.append(sheet.say("poles.repeated", s=s))
    for family in sheet.inversion.families:
        rule = _define(sheet, family)
        rules += [rule] if rule and rule.key not in {own.key for own in rules} else []
    if sheet.process.is_discrete and any(pole.factor.degree == 1 and not pole.factor[0] for pole in poles):
        rules.append(say("poles.at_zero"))
    work.say(say("poles.invert", rules=rules))


def _define(sheet: Sheet, family: Family) -> Say | None:
    work, forms, inversion, factor = sheet.work, sheet.forms, sheet.inversion, family.factor
    name = forms.factor(factor)
    first, last = inversion.root(family.first), inversion.root(family.first + factor.degree - 1)
    if family.kind == "sum":
        assert isinstance(name, Apply)
        is_numeric = all(own.is_number for own in factor.coefficients)
        work.say(
            say(
                "poles.roots" if is_numeric else "poles.distinct_roots",
                factor=name,
                first=first,
                last=last,
                count=factor.degree,
            )
        )
        return sheet.say("poles.residues", s=forms.s, index=inversion.index, factor=name.head)
    if family.kind == "wave":
        shifted = forms.in_powers(Univariate(factor.field, [factor[1] / 2, factor[2]]), forms.s)
        work.say(say("poles.complex", factor=name))
        sheet.write("complete_square", name, add([power(shifted, 2), forms.written(-family.discriminant / 4)]))
        square = (-family.discriminant / 4).expression()
        for frequency, formula in family.definitions.items():
            work.say(say("poles.frequency"))
            _write_root(sheet, frequency, formula, lambda found: found**2 - square)
        return say("poles.wave", s=forms.s)
    work.say(
        say("poles.real" if family.kind == "real" else "poles.either", factor=name, s=forms.s, first=first, last=last)
    )
    for root, formula in family.definitions.items():
        _write_root(
            sheet, root, formula, lambda found: found**2 + factor[1].expression() * found + factor[0].expression()
        )
    return say("poles.pair", s=forms.s, first=first, last=last)


def _write_root(sheet: Sheet, name: Name, formula: Node, residual: Callable[[Expr], Expr]) -> None:
    work, exact = sheet.work, value(formula)

    def holds(claim: Relation) -> bool:
        found = value(claim.terms[1])
        return claim.terms[0] == name and vanishes(residual(found)) and vanishes(found - exact)

    work.add("root", relation(name, "=", formula), verified(Relation, holds))
    if exact.is_number:
        work.add("decimal", relation(name, "~", number(decimals.rounded(exact))), sheet.scope, continues=True)


def in_decimals(sheet: Sheet, name: Apply, exact: Expr, poles: list[Pole]) -> None:
    """Follow an inverse whose roots are named with the same in decimals, if it is all numbers."""
    is_named = any(pole.factor.degree > 1 and sheet.inversion.family(pole.factor).kind != "wave" for pole in poles)
    count = sum(pole.factor.degree * len(pole.numerators) for pole in poles)
    if not is_named or exact.free_symbols != {TIME} or count > _DECIMAL_TERMS or sheet.process.is_discrete:
        return
    with mpmath.workprec(_BITS):
        modes = sorted((mode for pole in poles for mode in _modes(pole)), key=lambda mode: -mpmath.re(mode[0]))
        formula = add(term for mode in modes for term in _in_decimals(*mode))
        scales = [1 / abs(root) for root, _, _ in modes if root]
        moments = [sympy.S.Zero, *(sympy.Rational(sympy.Float(own, 5)) for own in scales)]

    def is_close(claim: Relation) -> bool:
        """To the digits of its terms, at the start and on the time scale of each pole."""
        written = claim.terms[1]
        terms = [value(own) for own in (written.terms if isinstance(written, Add) else [written])]
        for moment in moments:
            parts = [own.xreplace({TIME: moment}).evalf(30) for own in terms]
            if abs(exact.xreplace({TIME: moment}).evalf(30) - sum(parts)) > sum(map(abs, parts)) / 10**4:
                return False
        return claim.terms[0] == name and claim.signs == ("~",)

    check = verified(Relation, is_close, "numeric")
    sheet.work.add("decimal", relation(name, "~", formula), check, continues=True, reason=say("reason.numeric"))


def _modes(pole: Pole) -> Iterator[tuple[Number, int, Number]]:
    """Each root with a power of t and its weight; a complex pair is given by its upper root."""

    def at(polynomial: Univariate, point: Number) -> Number:
        return mpmath.polyval([compiled(own.expression())({}) for own in reversed(polynomial.coefficients)], point)

    for root in roots(tuple(own.expression() for own in pole.factor.coefficients), _BITS):
        for order, above in enumerate(pole.by_order()):
            if above and mpmath.im(root) >= 0:
                yield root, order, at(above, root) / at(pole.factor.derivative(), root)


def _in_decimals(root: Number, order: int, weight: Number) -> Iterator[Node]:
    def decimal(real: Number) -> Node:
        exact = sympy.Rational(sympy.Float(real, 60))
        short = decimals.significant(exact, 40).normalize()
        return number(short + 0 if len(short.as_tuple().digits) <= decimals.DIGITS else decimals.rounded(exact))

    growth = [power(T, order), Call("exp", (times(decimal(mpmath.re(root)), T),)) if root else ONE]
    if not mpmath.im(root):
        yield times(decimal(weight), *growth)
        return
    angle = times(decimal(mpmath.im(root)), T)
    for part, wave in ((2 * weight.real, "cos"), (-2 * weight.imag, "sin")):
        if abs(part) > abs(weight) / 10**40:
            yield times(decimal(part), *growth, Call(wave, (angle,)))
