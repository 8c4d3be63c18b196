"""The probabilities of basic events, as formulas. The mission time is t, and a parameter stands for its value."""

import re
from collections.abc import Callable
from decimal import Decimal
from functools import reduce
from math import inf

from symrel import limits
from symrel.lifetime.laws import Law
from symrel.notation import tree
from symrel.notation.tree import Call, Frac, Neg, Node, Pow, add, complement, minus, mul
from symrel.notation.value import value
from symrel.structure.open_psa.declarations import Declaration, Declarations
from symrel.structure.open_psa.elements import Element

_TIME = tree.Name("t")
_NUMBERS = {
    "int": re.compile(r"[-+]?[0-9]{1,100}"),
    "float": re.compile(r"[-+]?([0-9]{1,100}\.?[0-9]{0,100}|\.[0-9]{1,100})([eE][-+]?[0-9]{1,3})?"),
}
# The format's laws take hours and hourly rates, and it does not say that other units are converted.
_UNITS = ("bool", "int", "float", "hours", "hours-1", "demands")


def _decay(exponent: Node) -> Node:
    return Call("exp", (Neg(exponent),))


def _repairable(demand: Node, rate: Node, repair: Node, time: Node) -> Node:
    total = add([rate, repair])
    return minus(Frac(rate, total), mul([Frac(minus(rate, mul([demand, total])), total), _decay(mul([total, time]))]))


def _weibull(scale: Node, shape: Node, start: Node, time: Node) -> Node:
    age = time if value(start) == 0 else Call("max", (tree.ZERO, minus(time, start)))
    return complement(_decay(Pow(Frac(age, scale), shape)))


# The least and the greatest number of arguments of each operation, and its formula.
_OPERATIONS: dict[str, tuple[int, float, Callable[..., Node]]] = {
    "neg": (1, 1, Neg),
    "add": (1, inf, lambda *terms: add(terms)),
    "sub": (1, inf, lambda *terms: reduce(minus, terms)),
    "mul": (1, inf, lambda *factors: mul(factors)),
    "div": (1, inf, lambda first, *rest: Frac(first, mul(rest))),
    "pow": (2, 2, Pow),
    "exp": (1, 1, lambda own: Call("exp", (own,))),
    "log": (1, 1, lambda own: Call("ln", (own,))),
    "sqrt": (1, 1, lambda own: Call("sqrt", (own,))),
    "min": (1, inf, lambda *all_: Call("min", all_)),
    "max": (1, inf, lambda *all_: Call("max", all_)),
    "exponential": (2, 2, lambda rate, time: complement(_decay(mul([rate, time])))),
    "GLM": (4, 4, _repairable),
    "Weibull": (4, 4, _weibull),
}


class ExpressionReader:
    def __init__(self, declarations: Declarations) -> None:
        self._declarations = declarations
        self._left = 0

    def chance(self, event: Declaration) -> Node | None:
        self._left = limits.TERMS
        return self._read(event.body, event, ()) if event.body else None

    def law(self, event: Declaration) -> Law | None:
        """The event's lifetime, if its probability is a distribution function at the mission time."""
        body = event.body
        if body is None or body.tag not in ("exponential", "Weibull") or self.chance(event) is None:
            return None
        *parameters, time = (self._read(own, event, ()) for own in body.children)
        if time != _TIME or any(_TIME in own.walk() for own in parameters) or value(parameters[0]) == 0:
            return None
        if body.tag == "exponential":
            return Law("exponential", (parameters[0],))
        return Law("weibull", (parameters[1], parameters[0])) if value(parameters[2]) == 0 else None

    def _read(self, element: Element, scope: Declaration, around: tuple[Element, ...]) -> Node:
        self._left -= 1
        if element in around:
            raise element.error("a parameter is defined by itself")
        if len(around) > limits.NESTING or self._left < 0:
            raise element.error(f"the expression passes the limit of {limits.NESTING} levels or {limits.TERMS:,} terms")
        around = (*around, element)
        _require_unit(element)
        if element.tag in _NUMBERS:
            element.require(("value",))
            if not _NUMBERS[element.tag].fullmatch(text := element.get("value")):
                raise element.error(f"'{text[:40]}' is not a value of <{element.tag}>")
            return tree.number(Decimal(text))
        if element.tag == "system-mission-time":
            element.require(("unit",))
            return _TIME
        if element.tag == "parameter":
            element.require(("name", "unit"))
            found = self._declarations.find(element.get("name"), scope, is_parameter=True)
            if found is None:
                raise element.error(f"the parameter '{element.get('name')}' is not defined")
            _require_unit(found.element)
            return self._read(found.element.children[0], found, around)
        if element.tag not in _OPERATIONS:
            raise element.unsupported("an expression")
        least, most, formula = _OPERATIONS[element.tag]
        element.require((), least, most)
        return formula(*(self._read(own, scope, around) for own in element.children))


def _require_unit(element: Element) -> None:
    if (unit := element.attributes.get("unit", "float")) not in _UNITS:
        raise element.error(f"the unit '{unit}' is not supported; give times in hours, and rates in hours-1")
