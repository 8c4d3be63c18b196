"""The values that a question gives the components, and the domain of the symbols that remain.

A value for one component's own symbol (p_3, lambda_A) goes in early, so that a large system is never written out
in all its symbols. Any other value goes in at the last step.
"""

from __future__ import annotations

from dataclasses import dataclass

import sympy
from sympy import Expr

from symrel.algebra.domain import Constraint, Domain, Point
from symrel.algebra.signs import Sign, sign
from symrel.derivation.setting import EACH, Assumption, Bindings, Setting, assumptions, has_decimals, symbols_in
from symrel.errors import InputError, unknown
from symrel.notation.names import Vocabulary, name_of, symbol
from symrel.notation.plain import plain
from symrel.notation.tidy import Tidier
from symrel.notation.tree import Name
from symrel.notation.value import value
from symrel.structure.model import Model
from symrel.structure.sides import FAILURE, RELIABILITY, STATE, UNRELIABILITY, Side


@dataclass(frozen=True)
class Valuation:
    """`chances` are the components' reliabilities once the `early` values are in."""

    chances: dict[str, Expr]
    early: Point
    late: Point
    tables: dict[Expr, list[Expr]]
    domain: Domain
    vocabulary: Vocabulary
    tidier: Tidier
    bindings: Bindings
    assumptions: list[Assumption]


def valuation(model: Model, setting: Setting) -> Valuation:
    components, subscripts = model.structure.components, list(model.structure.by_subscript)
    written = [formula for _, formula in model.chances]
    bases = {node.base for formula in written for node in formula.walk() if isinstance(node, Name)}
    vocabulary = Vocabulary(frozenset({*bases, "p", "q", "X"}), frozenset({EACH, *subscripts}))
    bindings = Bindings(setting, vocabulary, subscripts)
    assumed = assumptions(setting.assume, vocabulary, subscripts)

    def own(side: Side) -> set[Expr]:
        return {symbol(side.leaf(name)) for name in components}

    stated = _stated_chances(model)
    in_model = symbols_in(value(formula) for formula in written)
    bindings.require_known(in_model | own(RELIABILITY) | own(UNRELIABILITY) | own(STATE), setting.memory)
    tables, binary = bindings.tables(), own(STATE) | own(FAILURE)
    is_early = frozenset(s for s in bindings.bound if name_of(s).sub in subscripts and s not in binary)
    chances = {
        name: bindings.resolved(_overridden(name, chance, bindings, in_model), is_early)
        for name, chance in stated.items()
    }
    early = {variable: bindings.resolved(variable, is_early) for variable in is_early - set(tables)}
    late = {
        variable: bindings.resolved(variable) for variable in bindings.bound if variable not in {*is_early, *tables}
    }
    final = {name: chance.xreplace(late) for name, chance in chances.items()}

    everything = symbols_in([*stated.values(), *chances.values(), *final.values(), *late.values()])
    bare = {side for chance in (*chances.values(), *final.values()) for side in (chance, 1 - chance) if side.is_Symbol}
    named = {variable for variable in (*everything, sympy.Symbol("p")) if name_of(variable).base in ("p", "q")}
    probabilities = frozenset(bare | named | own(RELIABILITY) | own(UNRELIABILITY))
    plain_domain = Domain(probabilities, frozenset(binary))
    implied = [
        Constraint(side)
        for chance in dict.fromkeys([*chances.values(), *final.values()])
        for side in (chance, 1 - chance)
        if side.free_symbols and not side.is_Symbol and sign(side, plain_domain) != Sign(1)
    ]
    constraints = _assumed_constraints(assumed, bindings, everything | probabilities)
    domain = Domain(probabilities, frozenset(binary), (*implied, *constraints))
    _require_possible(final, late, tables, domain, bindings)
    tidier = Tidier(has_decimals([*written, *bindings.formulas]))
    return Valuation(chances, early, late, tables, domain, vocabulary, tidier, bindings, assumed)


def _stated_chances(model: Model) -> dict[str, Expr]:
    given, side = dict(model.chances), RELIABILITY if model.works else UNRELIABILITY
    own = {name: value(given.get(name, side.leaf(name))) for name in model.structure.components}
    return own if model.works else {name: 1 - chance for name, chance in own.items()}


def _overridden(name: str, chance: Expr, bindings: Bindings, in_model: frozenset[Expr]) -> Expr:
    """A value for p_A or q_A is component A's, whatever the model says; the more particular of the two wins."""
    p, q = (symbol(side.leaf(name)) for side in (RELIABILITY, UNRELIABILITY))
    offers = [
        (binding.rank, binding.key, variable, offer)
        for variable, offer in ((p, p), (q, 1 - q))
        if (binding := bindings.get(variable))
    ]
    if not offers:
        return chance
    if len(offers) == 2:
        # p_i: 1 - q_i, with a value for q_i, is one statement and no conflict.
        for (_, _, variable, offer), (_, _, other, _) in (offers, offers[::-1]):
            if (binding := bindings.get(variable)) and binding.values[0].has(other):
                return offer
        if offers[0][0] == offers[1][0]:
            raise InputError(f"give either {offers[0][1]} or {offers[1][1]}, not both", offers[1][1])
    _, _, variable, offer = min(offers, key=lambda entry: entry[0])
    binding = bindings.get(variable)
    assert binding is not None
    if variable in in_model:
        return chance
    # In `p_1: p_1/2` the second p_1 is what the model says.
    halves_own = binding.values[0].has(variable) and not chance.has(variable)
    return (
        offer.xreplace({variable: binding.values[0].xreplace({variable: chance if variable == p else 1 - chance})})
        if halves_own
        else offer
    )


def _assumed_constraints(assumed: list[Assumption], bindings: Bindings, known: frozenset[Expr]) -> list[Constraint]:
    constraints = []
    for assumption in assumed:
        for constraint in assumption.constraints:
            resolved = Constraint(bindings.resolved(constraint.expression), constraint.relation)
            for variable in resolved.expression.free_symbols - known - set(bindings.bound):
                error = unknown("symbol", variable, sorted(map(str, known)))
                raise InputError(f"in the assumption '{assumption.source}', {error}", assumption.source)
            points = [{}, *({variable: entry} for variable, row in bindings.tables().items() for entry in row)]
            if not all(map(resolved.allows, points)):
                raise InputError(f"the values break the assumption '{assumption.source}'", assumption.source)
            constraints += [c for c in dict.fromkeys([constraint, resolved]) if c.expression.free_symbols]
    return constraints


def _require_possible(
    final: dict[str, Expr], late: Point, tables: dict[Expr, list[Expr]], domain: Domain, bindings: Bindings
) -> None:
    def culprit(name: str) -> object:
        variables = [symbol(side.leaf(name)) for side in (RELIABILITY, UNRELIABILITY)] + bindings.bound
        return next((binding.key for variable in variables if (binding := bindings.get(variable))), None)

    for variable, state in late.items():
        if variable in domain.binary and state not in (0, 1) and state not in domain.binary:
            raise InputError(f"the state {variable} must be 0 or 1, but is {state}", culprit(""))
    for chance, name in {chance: name for name, chance in reversed(final.items())}.items():
        cases = [chance]
        for variable in chance.free_symbols & set(tables):
            cases = [case.xreplace({variable: entry}) for case in cases for entry in tables[variable]]
        for case in cases:
            if case.is_number and not (case.is_real and 0 <= case <= 1):
                shown = (
                    "undefined"
                    if case.has(sympy.zoo, sympy.nan) or not case.is_real
                    else plain(Tidier(True).tidy(case))
                )
                raise InputError(
                    f"the reliability of component {name} must lie between 0 and 1, but is {shown}", culprit(name)
                )
    for constraint in domain.constraints:
        if next(domain.random_points(constraint.expression.free_symbols, 1), None) is None and _is_empty(
            constraint, domain
        ):
            names = ", ".join(sorted(map(str, constraint.expression.free_symbols)))
            raise InputError(f"no value of {names} meets the assumptions and keeps every probability between 0 and 1")


def _is_empty(constraint: Constraint, domain: Domain) -> bool:
    """Points are hard to hit in a narrow domain, so emptiness is claimed only where it can be shown."""
    others = Domain(domain.probabilities, domain.binary, tuple(c for c in domain.constraints if c != constraint))
    return constraint.relation != "!=" and sign(constraint.expression, others) == Sign(-1)
