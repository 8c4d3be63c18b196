"""A structure as a decision diagram: the engine behind every answer."""

from __future__ import annotations

import re
from collections.abc import Iterable
from functools import cached_property, lru_cache

from symrel import limits
from symrel.algebra.diagram import Diagrams, Function
from symrel.algebra.logic import at_least
from symrel.algebra.modules import Module, decompose, single, vote
from symrel.algebra.rational import natural_key
from symrel.derivation.figures import Blocks
from symrel.errors import InputError, LimitError, unknown
from symrel.notation.binary import outcomes
from symrel.notation.names import as_subscript
from symrel.structure.definitions import Definition, Formula, appearance, block_labels, needed, works
from symrel.structure.reference import Reference

Family = tuple[frozenset[str], ...]


@lru_cache(maxsize=32)
def structure_of(definition: Definition) -> Structure:
    """Equal definitions share one structure, so that a later part finds what an earlier one derived about it."""
    return Structure(definition)


class Structure:
    """Variable i of the diagrams is `components[i]`."""

    def __init__(self, definition: Definition) -> None:
        order = appearance(definition)
        if not order:
            raise InputError("the system has no components")
        limits.require(len(order), limits.COMPONENTS, "the number of components")
        self.definition = definition
        self.components = tuple(sorted(order, key=natural_key))
        self.index = {name: index for index, name in enumerate(self.components)}
        self.by_subscript = {as_subscript(name): name for name in self.components}
        for name in self.components:
            if re.fullmatch(r"([0-9]+|[A-Z])( +([0-9]+|[A-Z]))+", name) and not re.fullmatch("[A-Z] +[0-9]+", name):
                raise InputError(f"'{name}' would be one component; put commas between components")
            if (twin := self.by_subscript[as_subscript(name)]) != name:
                raise InputError(f"the components '{name}' and '{twin}' would share the symbol p_{as_subscript(name)}")
        self.logic = Diagrams([self.index[name] for name in order])
        self.state = {name: self.logic.variable(index) for name, index in self.index.items()}
        if isinstance(definition, Formula):
            self._require_binary(definition)
        self.function = works(definition, self.logic, self.state)

    def _require_binary(self, formula: Formula) -> None:
        for result, where in outcomes(formula.written, self.logic, lambda name: self.state[name.sub]).items():
            if result not in (0, 1):
                working = next(self.logic.states(where))
                state = ", ".join(f"X_{name} = {int(index in working)}" for name, index in self.index.items())
                raise InputError(f"a structure function must be 0 or 1, but this one is {result} at {state}")

    def component(self, name: str) -> str:
        if name not in self.index:
            raise unknown("component", name, self.components)
        return str(name)

    def names(self, indices: Iterable[int]) -> frozenset[str]:
        return frozenset(self.components[index] for index in indices)

    @cached_property
    def reference(self) -> Reference:
        return Reference(self.definition, self.components, self.logic)

    @cached_property
    def is_monotone(self) -> bool:
        return self.logic.upward_closure(self.function) == self.function

    @property
    def is_constant(self) -> bool:
        return self.function in (self.logic.true, self.logic.false)

    def require_monotone(self, what: str) -> None:
        if not self.is_monotone:
            raise InputError(f"{what} needs a monotone structure, but here repairing a component can fail the system")

    @cached_property
    def modules(self) -> Module:
        """The tree of modules; blocks that name no component twice already are that tree, in the user's order."""
        blocks = self.definition
        if isinstance(blocks, Blocks) and len(list(block_labels(blocks))) == len(self.components):
            return self._as_module(blocks)
        return decompose(self.logic, self.function)

    def _as_module(self, blocks: Blocks) -> Module:
        if blocks.kind == "block":
            return single(self.logic, self.index[blocks.label])
        return vote(self.logic, needed(blocks), [self._as_module(part) for part in blocks.parts])

    def family(self, paths: bool, max_order: int | None = None, of: Function | None = None) -> Function:
        """The minimal path or cut sets, as the function that is true on them; `of` another function, if given."""
        logic, function = self.logic, self.function if of is None else of
        minimal = _minimal(logic, function if paths else logic.mirrored(~function))
        if max_order is not None and max_order < len(self.components):
            minimal &= ~at_least(logic, max_order + 1, list(self.state.values()))
        return minimal

    def set_count(self, paths: bool) -> int:
        return self.logic.count(self.family(paths))

    def listed(self, family: Function, what: str, instead: str) -> Family:
        """The sets, smallest first."""
        count = self.logic.count(family)
        if count > limits.LISTED_SETS:
            shown = f"{count:,}" if count < 10**12 else f"about 1e{round((count.bit_length() - 1) * 0.30103)}"
            raise LimitError(
                f"there are {shown} {what}, past the limit of {limits.LISTED_SETS:,} for a list; {instead}"
            )
        return tuple(map(self.names, sorted(self.logic.states(family), key=lambda state: (len(state), state))))

    def minimal_sets(self, paths: bool, max_order: int | None = None) -> Family:
        what = "minimal path sets" if paths else "minimal cut sets"
        instead = "ask for reliability, path_counts or cut_count, or for the smallest sets alone, with max_order"
        return self.listed(self.family(paths, max_order), what, instead)


@lru_cache(maxsize=64)
def _minimal(logic: Diagrams, function: Function) -> Function:
    return logic.minimal(function)
