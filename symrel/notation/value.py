"""The SymPy value of a written formula. What is checked comes from the tree that is printed."""

from collections.abc import Callable

import sympy
from sympy import Expr

from symrel import limits
from symrel.algebra.decimals import exact
from symrel.errors import InputError
from symrel.notation import tree
from symrel.notation.names import FUNCTIONS, symbol
from symrel.notation.plain import plain
from symrel.notation.tree import Node

Meaning = Callable[[Node], Expr | None]


def value(node: Node, meaning: Meaning = lambda _: None) -> Expr:
    """`meaning` gives the value of each name that is more than a symbol."""

    def of(child: Node) -> Expr:
        return value(child, meaning)

    match node:
        case tree.Num(digits):
            return exact(digits)
        case tree.Name() | tree.Apply() | tree.Partial():
            return _named(node, meaning)
        case tree.Constant(name):
            return sympy.pi if name == "pi" else sympy.oo
        case tree.Neg(operand):
            return -of(operand)
        case tree.Add(terms):
            return sympy.Add(*map(of, terms))
        case tree.Or(terms):
            return _over("coprod", [of(term) for term in terms])
        case tree.Mul(factors):
            return sympy.Mul(*map(of, factors))
        case tree.Frac(numerator, denominator):
            return _defined(of(numerator) / of(denominator), node)
        case tree.Pow(base, exponent):
            return _defined(_power(of(base), of(exponent)), node)
        case tree.Call(function, arguments):
            values = [of(argument) for argument in arguments]
            if function in ("factorial", "binomial", "exp"):
                _require_small(values[0], f"the argument of {function}")
            return _defined(FUNCTIONS[function][0](*values), node)
        case tree.Series():
            return _series(node, meaning)
    raise TypeError(node)


def _named(node: Node, meaning: Meaning) -> Expr:
    found = meaning(node)
    if found is not None:
        return found
    if isinstance(node, tree.Name) and not (node.label or node.bold or node.base.isdigit()):
        return symbol(node)
    raise InputError(f"{plain(node)} has no value here")


def _defined(result: Expr, node: Node) -> Expr:
    if result.has(sympy.zoo, sympy.nan):
        raise InputError(f"{plain(node)} is undefined")
    return result


def _require_small(number: Expr, what: str) -> None:
    if number.is_number and number.is_finite:
        limits.require(abs(number.evalf(5)), limits.EXPONENT, what)


def _power(base: Expr, exponent: Expr) -> Expr:
    _require_small(exponent, "an exponent")
    coefficient, rest = base.as_coeff_Mul(rational=True)
    if exponent.is_Rational:
        digits = max(abs(coefficient.p), coefficient.q).bit_length() * 0.3
        limits.require(digits * abs(exponent), limits.DIGITS, "the number of digits in a power")
    if rest.is_Pow:
        _require_small(rest.exp * exponent, "an exponent")
    return base**exponent


def _over(kind: str, values: list[Expr]) -> Expr:
    if kind == "coprod":
        return 1 - sympy.Mul(*(1 - term for term in values))
    return sympy.Add(*values) if kind == "sum" else sympy.Mul(*values)


def _series(node: tree.Series, meaning: Meaning) -> Expr:
    first, last = value(node.first, meaning), value(node.last, meaning)
    if not (first.is_Integer and last.is_Integer):
        raise InputError(f"the limits of {plain(node)} must be whole numbers")
    depth = sum(isinstance(inner, tree.Series) for inner in node.walk())
    limits.require(max(last - first, 0) ** depth, limits.TERMS, "the number of terms in a sum or product")

    def term(index: int) -> Expr:
        def indexed(name: Node) -> Expr | None:
            if name == node.index:
                return sympy.Integer(index)
            if isinstance(name, tree.Name) and name.sub == node.index.base:
                return value(tree.Name(name.base, str(index)), meaning)
            return meaning(name)

        return value(node.body, indexed)

    return _over(node.kind, [term(index) for index in range(int(first), int(last) + 1)])
