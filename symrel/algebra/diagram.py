"""Boolean functions as binary decision diagrams, on OxiDD."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cache, lru_cache
from typing import TypeVar

from oxidd.bdd import BDDFunction, BDDManager

from symrel import limits
from symrel.algebra.logic import B, Logic, all_of, negation
from symrel.algebra.rational import Field, Ratio

Function = BDDFunction
T = TypeVar("T")


@cache
def _manager() -> BDDManager:
    """One manager serves every model: each has its own threads and tables, and diagrams never change."""
    return BDDManager(limits.DIAGRAM_NODES, 1 << 19, 1)


@lru_cache(maxsize=256)
def nodes(function: Function) -> tuple[list[tuple[int, int, int]], int]:
    """The inner nodes as (level, low, high), children first, and the root. Nodes 0 and 1 are the constants."""
    manager = _manager()
    numbers = {manager.false(): 0, manager.true(): 1}
    found: list[tuple[int, int, int]] = []
    stack = [function]
    while stack:
        node = stack[-1]
        if node in numbers:
            stack.pop()
            continue
        children, level = node.cofactors(), node.node_level()
        assert children is not None and level is not None
        high, low = children
        if low in numbers and high in numbers:
            numbers[node] = len(found) + 2
            found.append((level, numbers[low], numbers[high]))
        else:
            stack += children
    return found, numbers[function]


class Diagrams:
    """Functions of the variables 0..n-1, tested in the given order."""

    def __init__(self, order: Sequence[int]) -> None:
        manager = _manager()
        manager.add_vars(max(len(order) - manager.num_vars(), 0))
        self.order = tuple(order)
        self.true = manager.true()
        self.false = manager.false()
        self._variables = {index: manager.var(level) for level, index in enumerate(order)}

    def variable(self, index: int) -> Function:
        return self._variables[index]

    def restrict(self, function: Function, index: int, value: bool) -> Function:
        variable = self._variables[index]
        return (function & (variable if value else ~variable)).exists(variable)

    def bottom_up(self, functions: Iterable[Function]) -> list[Function]:
        # From the last variable up, each step adds nodes on top instead of rebuilding the diagram.
        return sorted(functions, key=lambda function: -(function.node_level() or 0))

    def fix(self, function: Function, values: Mapping[int, bool]) -> Function:
        """The function with several variables fixed."""
        literals = (self._variables[i] if value else ~self._variables[i] for i, value in values.items())
        return (function & all_of(self, literals)).exists(all_of(self, map(self.variable, values)))

    def fold(self, function: Function, false: T, true: T, node: Callable[[int, T, T], T]) -> T:
        """Combine values from the constants up: `node` gets a variable and the values of its two branches."""
        inner, root = nodes(function)
        last_use = {child: number for number, (_, *children) in enumerate(inner, 2) for child in children}
        values = {0: false, 1: true}
        for number, (level, low, high) in enumerate(inner, 2):
            values[number] = node(self.order[level], values[low], values[high])
            for child in (low, high):
                if last_use[child] == number:
                    del values[child]
        return values[root]

    def probability(self, function: Function, field: Field, chances: Sequence[Ratio]) -> Ratio:
        zero, one = field.constant(0), field.constant(1)
        return self.fold(function, zero, one, lambda i, low, high: low + chances[i] * (high - low))

    def support(self, function: Function) -> list[int]:
        """The variables that the function depends on."""
        return sorted({self.order[level] for level, _, _ in nodes(function)[0]})

    def size(self, function: Function) -> int:
        return len(nodes(function)[0])

    def copy_to(self, function: Function, logic: Logic[B]) -> B:
        """The same function in another representation."""

        def choose(index: int, low: B, high: B) -> B:
            variable = logic.variable(index)
            return variable & high | negation(logic, variable) & low

        return self.fold(function, logic.false, logic.true, choose)

    def mirrored(self, function: Function) -> Function:
        """f(1 - x): the function of the failures instead of the successes."""
        return self.fold(function, self.false, self.true, lambda i, low, high: self._variables[i].ite(low, high))

    def upward_closure(self, function: Function) -> Function:
        """The least monotone function that is true wherever this one is."""
        return self.fold(function, self.false, self.true, lambda i, low, high: low | self._variables[i] & high)

    def minimal(self, function: Function) -> Function:
        """True in the states where the function is, and is in no state below."""
        manager, count = _manager(), len(self.order)

        def skipped(sets: Function, first: int, stop: int) -> Function:
            # A variable that the function ignores belongs to no minimal set.
            for level in range(stop - 1, first - 1, -1):
                sets &= manager.not_var(level)
            return sets

        inner, root = nodes(self.upward_closure(function))
        levels, closures, minimals = [count, count], [self.false, self.true], [self.false, self.true]
        for level, low, high in inner:
            without, within = (
                skipped(minimals[child], level + 1, levels[child]) if child else self.false for child in (low, high)
            )
            variable = manager.var(level)
            levels.append(level)
            minimals.append(variable.ite(within & ~closures[low], without))
            closures.append(variable.ite(closures[high], closures[low]))
        return skipped(minimals[root], 0, levels[root])

    def states(self, function: Function) -> Iterator[tuple[int, ...]]:
        """The variables that are true, for each state in which the function is."""
        inner, root = nodes(function)
        stack: list[tuple[int, int, tuple[int, ...]]] = [(root, 0, ())]
        while stack:
            number, level, chosen = stack.pop()
            if number == 0:
                continue
            if level == len(self.order):
                yield tuple(sorted(chosen))
                continue
            tested = number > 1 and inner[number - 2][0] == level
            low, high = inner[number - 2][1:] if tested else (number, number)
            stack += [(low, level + 1, chosen), (high, level + 1, (*chosen, self.order[level]))]

    def count(self, function: Function) -> int:
        """The number of states in which the function is true."""
        return self.fold(function, 0, 1 << len(self.order), lambda _, low, high: (low + high) >> 1)
