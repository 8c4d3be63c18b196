"""The workspace for one question about a system."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from copy import copy
from functools import cache
from typing import Any

import sympy
from sympy import Expr

from symrel.algebra.diagram import Function
from symrel.algebra.rational import Field
from symrel.algebra.route import Route
from symrel.derivation.chain import Chain
from symrel.derivation.checks import verified
from symrel.derivation.ending import Ending
from symrel.derivation.say import Say, say
from symrel.derivation.scope import Scope
from symrel.derivation.setting import EACH, Setting, symbols_in
from symrel.derivation.step import Check
from symrel.derivation.work import Work
from symrel.errors import InputError
from symrel.notation.binary import outcomes
from symrel.notation.names import symbol
from symrel.notation.tree import Apply, Name, Node, Partial, Relation, complement, relation
from symrel.structure.definitions import Gates
from symrel.structure.model import Model
from symrel.structure.sides import RELIABILITY, SIDES, UNRELIABILITY, Side, probabilities
from symrel.structure.valuation import valuation


class Study:
    """`general` gives the names their meaning in p_1, p_2, ...; `valued` gives it with the components' values in."""

    def __init__(self, model: Model, setting: Setting) -> None:
        self.model = model
        self.structure = model.structure
        self.given = given = valuation(model, setting)
        self.work = Work(setting, given.domain, given.vocabulary, given.tidier, given.late, given.tables)
        self.general = Scope(given.domain, self._meaning, symbols_in([*given.chances.values(), *given.late.values()]))
        self.index_letter = next(
            (letter for letter in (EACH, "j", "k", "m", "r") if letter not in self.structure.by_subscript), EACH
        )
        self._take(given.chances)
        complements = dict(zip(self.symbols(UNRELIABILITY), (1 - p for p in self.symbols(RELIABILITY)), strict=True))
        self.ending = Ending(self.work, self.general.aliased(complements), given.early | self._point)

    def _take(self, chances: dict[str, Expr]) -> None:
        self.chances = chances
        self._point: dict[Expr, Expr] = {}
        self.written: dict[Node, Node] = {}
        written = cache(self.work.written)
        for name, chance in chances.items():
            for side, own in ((RELIABILITY, chance), (UNRELIABILITY, 1 - chance)):
                if own != symbol(side.leaf(name)):
                    self._point[symbol(side.leaf(name))] = own
                    self.written[side.leaf(name)] = (
                        complement(written(1 - own)) if (1 - own).is_Symbol else written(own)
                    )
        self.valued = self.general.at(self._point)

    def revalued(self, chances: dict[str, Expr]) -> Study:
        """The same work, with other reliabilities for the components."""
        other = copy(self)
        other._take(chances)
        return other

    def scratch(self) -> Study:
        """A copy whose writing is thrown away, for trying a method."""
        other = copy(self)
        other.work = self.work.blank_copy()
        other.general = Scope(self.work.domain, self._meaning)
        other.valued = other.general.at(self._point)
        return other

    def in_general(self, side: Side) -> Study:
        """The same work, with each component's own symbol for its value."""
        own = zip(self.structure.components, self.symbols(probabilities(side.works)), strict=True)
        return self.revalued({name: variable if side.works else 1 - variable for name, variable in own})

    def symbols(self, side: Side) -> list[Expr]:
        return [symbol(side.leaf(name)) for name in self.structure.components]

    def chance(self, name: str, side: Side) -> Expr:
        if side.is_binary:
            return symbol(side.leaf(name))
        return self.chances[name] if side.works else 1 - self.chances[name]

    @property
    def is_numeric(self) -> bool:
        return not symbols_in(self.chances)

    def is_general(self, side: Side) -> bool:
        return not any(side.leaf(name) in self.written for name in self.structure.components)

    def side_for(self, wanted: Side | None = None) -> Side:
        """The side to calculate on: the one on which the values are simplest, else the one already worked on."""
        if self.is_numeric:
            natural = probabilities(self.model.works and not isinstance(self.structure.definition, Gates))
            first = wanted or natural
            for key in (self.key, lambda side: (self.structure, side)):
                for side in (first, first.opposite):
                    if self.work.recall(key(side)):
                        return side
            return first
        cost = [
            sum(sympy.count_ops(c if works else 1 - c) for c in set(self.chances.values()) if c.free_symbols)
            for works in (False, True)
        ]
        return probabilities(cost[True] <= cost[False])

    def key(self, *what: Hashable) -> Hashable:
        """Under which a fact about this structure with these values is remembered."""
        return self.structure, tuple(self.chances.values()), *what

    def values_reason(self, side: Side) -> Say:
        """The reason beside the line in which the components' values go in."""
        names = self.structure.components
        changed = {side.leaf(name): self.written[side.leaf(name)] for name in names if side.leaf(name) in self.written}
        if len(changed) == len(names) > 1 and len(set(changed.values())) == 1:
            changed = {side.leaf(self.index_letter): next(iter(changed.values()))}
        if not 0 < len(changed) <= 2:
            return say("reason.put_values")
        return say("reason.values", values=[relation(name, "=", formula) for name, formula in changed.items()])

    def put(self, chain: Chain, known: Mapping[Node, Node] | None = None, reason: Say | None = None) -> None:
        """Put the components' values, and those of other known quantities, into a chain."""
        chain.put({**self.written, **(known or {})}, self.valued, reason)

    def route(self, function: Any, side: Side) -> Route:
        """The second route to the chance of a function of the reference."""
        return self.structure.reference.route(function, self.symbols(side), side.works)

    def computed(self, function: Function, side: Side, values: Mapping[int, Expr] | None = None) -> Expr:
        """The engine's value for a function on one side; `values` replace those of some variables."""
        own = [(values or {}).get(index, self.chance(name, side)) for name, index in self.structure.index.items()]
        used = set(self.structure.logic.support(function))
        own = [entry if index in used else sympy.S.Zero for index, entry in enumerate(own)]
        field, logic = Field(own), self.structure.logic
        if side.works:
            return logic.probability(function, field, [field.of(entry) for entry in own]).expression()
        return logic.probability(logic.mirrored(~function), field, [field.of(entry) for entry in own]).expression()

    def binary_check(self, side: Side) -> Check:
        """The check that a formula in the states is the system's structure function, in every state."""
        reference = self.structure.reference

        def variable(name: Name) -> Any:
            if name != side.leaf(name.sub):
                raise InputError("not a state")
            return reference.event(reference.state[self.structure.by_subscript[name.sub]], side.works)

        def holds(claim: Relation) -> bool:
            found = outcomes(claim.terms[-1], reference.logic, variable)
            is_same = found.get(sympy.S.One, reference.logic.false) == reference.event(reference.function, side.works)
            return claim.terms[0] == side.whole and claim.signs == ("=",) and set(found) <= {0, 1} and is_same

        return verified(Relation, holds)

    def _meaning(self, node: Node) -> Route | None:
        """The names that need no definition: h(p), h(1_3, p), their duals, and partial derivatives."""
        by_subscript = self.structure.by_subscript
        for side in SIDES:
            if isinstance(node, Partial) and node == Partial(Name(side.head), side.leaf(node.variable.sub)):
                one, zero = (self._meaning(side.given(((node.variable.sub, s == side.works),))) for s in (True, False))
                return one - zero if one and zero else None
            if isinstance(node, Apply):
                digits = [
                    digit for digit in node.arguments[:-1] if isinstance(digit, Name) and digit.sub in by_subscript
                ]
                fixed = tuple((by_subscript[digit.sub], (digit.base == "1") == side.works) for digit in digits)
                if node == side.given(fixed):
                    return self.route(self.structure.reference.given(dict(fixed)), side)
        return None
