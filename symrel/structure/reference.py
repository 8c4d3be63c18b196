"""The second route for a structure: its definition evaluated again, apart from the engine's diagram.

A small system is enumerated, state by state. A larger one gets a second diagram in the opposite variable order.
"""

from collections.abc import Collection, Mapping, Sequence
from functools import cached_property, reduce
from operator import and_
from typing import Any

import sympy
from sympy import Expr

from symrel.algebra.diagram import Diagrams, Function
from symrel.algebra.logic import AnyLogic, all_of, any_of, at_least, negation
from symrel.algebra.rational import Field, Ratio
from symrel.algebra.route import Route
from symrel.algebra.truth_table import TruthTables
from symrel.structure.definitions import Definition, works

ENUMERATED_COMPONENTS = 16


class Reference:
    def __init__(self, definition: Definition, components: Sequence[str], engine: Diagrams) -> None:
        size = len(components)
        self.logic: AnyLogic = TruthTables(size) if size <= ENUMERATED_COMPONENTS else Diagrams(engine.order[::-1])
        self.index = {name: index for index, name in enumerate(components)}
        self.state: dict[str, Any] = {name: self.logic.variable(index) for name, index in self.index.items()}
        self.function: Any = works(definition, self.logic, self.state)
        self._engine = engine

    def copy(self, function: Function) -> Any:
        """A function that the engine found on the way, such as a module's."""
        return self._engine.copy_to(function, self.logic)

    def given(self, states: Mapping[str, bool], function: Any = None) -> Any:
        function = self.function if function is None else function
        for name, state in states.items():
            function = self.logic.restrict(function, self.index[name], state)
        return function

    def event(self, function: Any, occurs: bool) -> Any:
        return function if occurs else negation(self.logic, function)

    def route(self, function: Any, symbols: Sequence[Expr], working: bool) -> Route:
        """The chance that a function is true, if `working`, in the reliabilities; else that it is false, in theirs."""
        event = self.event(function, working)

        def compute(field: Field, values: Sequence[Ratio]) -> Ratio:
            return self.logic.probability(event, field, values if working else [1 - value for value in values])

        return Route(symbols, compute)

    def count(self, function: Any) -> int:
        """The number of states in which a function is true."""
        half = self.route(function, [sympy.S.Half] * len(self.index), working=True)
        return int(half.expression() * 2 ** len(self.index))

    def value(self, working: Collection[str]) -> bool:
        """Whether the system works when just these components do."""
        return bool(self.given({name: name in working for name in self.index}) == self.logic.true)

    def critical(self, name: str) -> Any:
        return self.given({name: True}) ^ self.given({name: False})

    def closure(self, paths: bool) -> Any:
        """True when the working components contain a path set, or the failed ones a cut set."""
        function = self.event(self.function, paths)
        for name, variable in self.state.items():
            function |= self.event(variable, paths) & self.given({name: not paths}, function)
        return function

    @cached_property
    def is_monotone(self) -> bool:
        return bool(self.closure(paths=True) == self.function)

    def minimal(self, paths: bool) -> Any:
        """True when the working components are just a minimal path set, or the failed ones a minimal cut set."""
        closure = self.closure(paths)
        needed = (
            self.event(variable, not paths) | negation(self.logic, self.given({name: not paths}, closure))
            for name, variable in self.state.items()
        )
        return reduce(and_, needed, closure)

    def any_set(self, sets: Sequence[Collection[str]], working: bool) -> Any:
        """True when all the components of some set work, or all have failed."""
        logic = self.logic
        return any_of(logic, (all_of(logic, (self.event(self.state[n], working) for n in members)) for members in sets))

    def are_states(self, sets: Sequence[Collection[str]], function: Any, working: bool) -> bool:
        """Whether these sets of working (or failed) components are the states in which a function is true."""
        logic = self.logic
        states = (
            all_of(logic, (self.event(x, (name in members) == working) for name, x in self.state.items()))
            for members in sets
        )
        is_known = all(name in self.index for members in sets for name in members)
        return is_known and any_of(logic, states) == function and len(sets) == self.count(function)

    def is_family(self, sets: Sequence[frozenset[str]], paths: bool, max_order: int | None = None) -> bool:
        """Sets that generate the system, and of which none contains another, are its minimal sets."""
        small = self.logic.true
        if max_order is not None and max_order < len(self.index):
            events = [self.event(variable, paths) for variable in self.state.values()]
            small = negation(self.logic, at_least(self.logic, max_order + 1, events))
        containing = dict.fromkeys(self.index, 0)
        for number, members in enumerate(sets):
            for name in members:
                containing[name] |= 1 << number
        everything = (1 << len(sets)) - 1
        return (
            all(max_order is None or len(members) <= max_order for members in sets)
            and all(reduce(and_, (containing[n] for n in s), everything) == 1 << i for i, s in enumerate(sets))
            and self.any_set(sets, paths) & small == self.closure(paths) & small
        )
