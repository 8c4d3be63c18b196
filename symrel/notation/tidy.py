"""From a SymPy value to the form that a lecturer would write: terms in a human order, factored where shorter."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import sympy
from sympy import Expr

from symrel.algebra import decimals
from symrel.algebra.rational import Field, Polynomial, Ratio, as_rational, natural_key, terms
from symrel.errors import InputError, LimitError
from symrel.notation import tree
from symrel.notation.names import GREEK, name_of
from symrel.notation.tree import ONE, Node, add, complement, integer, mul, power, size

# A decimal with more digits than this is harder to read than the fraction.
_EXACT_DIGITS = 12
# Past this many terms no multiplied-out form is worth comparing with the one at hand.
_COMPARED_TERMS = 200
_CALLS = {sympy.log: "ln", sympy.Min: "min", sympy.Max: "max"} | {
    function: function.__name__ for function in (sympy.exp, sympy.sin, sympy.cos, sympy.factorial, sympy.binomial)
}


@dataclass(frozen=True)
class Tidier:
    """With `decimal`, a number that is a short decimal is written as one; otherwise it is a fraction."""

    decimal: bool = False

    def tidy(self, value: Expr, at_hand: Node | None = None, favour_sum: bool = False) -> Node:
        """The shortest form of `value`. `at_hand` is a form already written; `favour_sum` tips it to a polynomial."""
        if value.is_Rational:
            return self.number(value)
        if value in (sympy.oo, -sympy.oo):
            return tree.INFINITY if value == sympy.oo else tree.Neg(tree.INFINITY)
        try:
            ratio = Field([value], max_terms=_COMPARED_TERMS).of(value)
        except LimitError:
            is_long_sum = value.is_Add and value.is_polynomial() and not any(t.has(sympy.Add) for t in value.args)
            return at_hand or (self.expanded(value) if is_long_sum else self.as_is(value))
        if not value.free_symbols and (simpler := ratio.expression()).is_Rational:
            return self.number(simpler)
        forms = [
            (size(form) * weight, form)
            for form, weight in self._forms(ratio, favour_sum or (value.is_number and value.has(sympy.exp)))
        ]
        if at_hand is not None:
            forms.append((size(at_hand) * (1.25 if favour_sum or isinstance(at_hand, tree.Add) else 1.05), at_hand))
        return min(forms, key=lambda form: form[0])[1]

    def _forms(self, ratio: Ratio, favour_sum: bool) -> Iterator[tuple[Node, float]]:
        factored = self._factored(ratio)
        yield factored, 1
        if ratio.denominator.is_one():
            expanded = self._expanded(ratio.field, ratio.numerator)
            yield expanded, 0.7 if favour_sum else 1.1
            if isinstance(expanded, tree.Add) and isinstance(rest := self._factored(1 - ratio), tree.Mul | tree.Pow):
                yield complement(rest), 1.1

    def expanded(self, value: Expr, binary: frozenset[Expr] = frozenset()) -> Node:
        """A polynomial multiplied out, lowest degree first."""
        field = Field([value], binary)
        return self._expanded(field, field.of(value).numerator)

    def factored(self, value: Expr) -> Node:
        return self._factored(Field([value]).of(value))

    def number(self, value: Expr) -> Node:
        short = decimals.terminating(value, _EXACT_DIGITS) if self.decimal or value.is_Integer else None
        if short is not None:
            return tree.number(short)
        fraction = tree.Frac(integer(abs(value.p)), integer(value.q))
        return tree.Neg(fraction) if value < 0 else fraction

    def as_is(self, value: Expr) -> Node:
        """The expression in the shape that SymPy holds it."""
        if value.is_Symbol:
            return name_of(value)
        if value.is_Rational:
            return self.number(value)
        if value.is_Add:
            ordered = sorted(value.args, key=lambda term: (not term.is_number, natural_key(term.as_coeff_Mul()[1])))
            return _sum([self.as_is(term) for term in ordered])
        if value.is_Mul or (value.is_Pow and value.exp.is_Rational and value.exp < 0):
            coefficient, rest = value.as_coeff_Mul()
            powers = [factor.as_base_exp() for factor in sorted(sympy.Mul.make_args(rest), key=_factor_order)]
            inverted = [exponent.is_Rational and exponent < 0 and base != sympy.E for base, exponent in powers]
            above = [self.as_is(b**e) for (b, e), below in zip(powers, inverted, strict=True) if not below]
            under = [self.as_is(b**-e) for (b, e), below in zip(powers, inverted, strict=True) if below]
            return self._quotient(coefficient, above, under)
        if value.is_Pow:
            base = self.tidy(value.base)
            return tree.Call("sqrt", (base,)) if value.exp == sympy.S.Half else tree.Pow(base, self.tidy(value.exp))
        if value.func in _CALLS:
            return tree.Call(_CALLS[value.func], tuple(map(self.tidy, value.args)))
        if value in (sympy.pi, sympy.E):
            return tree.Constant("pi") if value == sympy.pi else tree.Call("exp", (ONE,))
        raise InputError(f"{value} is not a real formula that symrel can write")

    def _quotient(self, coefficient: Expr, above: list[Node], below: list[Node]) -> Node:
        written = self.number(abs(coefficient))
        if isinstance(written, tree.Frac) or below:
            above, below = [integer(abs(coefficient.p)), *above], [integer(coefficient.q), *below]
        else:
            above = [written, *above]
        result = tree.Frac(mul(above), mul(below)) if below else mul(above)
        return tree.Neg(result) if coefficient < 0 else result

    def _powers(self, powers: list[tuple[Expr, int]]) -> list[Node]:
        """Powers of generators, with the exponentials joined into one."""
        exponent = sympy.Add(*(g.as_base_exp()[1] * e for g, e in powers if g.as_base_exp()[0] == sympy.E))
        others = sorted((g**e for g, e in powers if e and g.as_base_exp()[0] != sympy.E), key=_factor_order)
        return [self.as_is(factor) for factor in others] + ([self.as_is(sympy.exp(exponent))] if exponent != 0 else [])

    def _expanded(self, field: Field, polynomial: Polynomial) -> Node:
        return _sum(
            [
                self._quotient(coefficient, self._powers(list(zip(field.generators, monomial, strict=True))), [])
                for monomial, coefficient in _in_order(polynomial)
            ]
        )

    def _factored(self, ratio: Ratio) -> Node:
        if not ratio:
            return tree.ZERO
        (content, above), (divisor, below) = _factors(ratio.numerator), _factors(ratio.denominator)
        coefficient = content / divisor
        if coefficient < 0:
            # p(1-p)(2p-1) reads better than -p(1-p)(1-2p).
            for index, (factor, exponent) in enumerate(above):
                signs = {c > 0 for c in factor.coeffs()}
                is_complement = len(1 - factor) == 1 and (1 - factor).leading_coefficient() == 1
                if exponent % 2 and len(signs) == 2 and not (is_complement and len(above) > 1):
                    above[index], coefficient = (-factor, exponent), -coefficient
                    break
        return self._quotient(coefficient, self._product(ratio.field, above), self._product(ratio.field, below))

    def _product(self, field: Field, factors: list[tuple[Polynomial, int]]) -> list[Node]:
        single = [(field.expression(factor), exponent) for factor, exponent in factors if len(factor) == 1]
        sums = [power(self._expanded(field, factor), exponent) for factor, exponent in factors if len(factor) > 1]
        return self._powers(single) + sums


def _factor_order(factor: Expr) -> tuple[object, ...]:
    """Constants, Greek letters, other letters, time, then whatever is composite: 2λt."""
    base = factor.as_base_exp()[0]
    if not base.is_Symbol:
        return (0 if factor.is_number else 4), natural_key(factor)
    letter = name_of(base).base
    return (1 if letter in GREEK else 3 if letter == "t" else 2), natural_key(base.name)


def _in_order(polynomial: Polynomial) -> list[tuple[tuple[int, ...], Expr]]:
    return sorted(terms(polynomial), key=lambda term: (sum(term[0]), [-exponent for exponent in term[0]]))


def _factors(polynomial: Polynomial) -> tuple[Expr, list[tuple[Polynomial, int]]]:
    """The content and the factors, each with a positive first term."""
    content, found = polynomial.factor()
    coefficient, factors = as_rational(content), []
    for factor, exponent in found:
        flip = -1 if _in_order(factor)[0][1] < 0 else 1
        coefficient *= flip ** int(exponent)
        factors.append((factor * flip, int(exponent)))

    def place(item: tuple[Polynomial, int]) -> tuple[object, ...]:
        used = [index for index, degree in enumerate(item[0].degrees()) if degree > 0]
        return used, len(item[0]), [abs(c) for _, c in _in_order(item[0])]

    return coefficient, sorted(factors, key=place)


def _sum(written: list[Node]) -> Node:
    """A sum that does not open with a minus sign if it need not."""
    first = next((index for index, term in enumerate(written) if not isinstance(term, tree.Neg)), 0)
    return add(written[first : first + 1] + written[:first] + written[first + 1 :])
