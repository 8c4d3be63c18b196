"""A system as the user gave it: one structure, and perhaps the components' probabilities."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

from symrel import limits
from symrel.derivation.figures import Blocks
from symrel.derivation.inputs import as_count, as_formula, as_list, as_mapping, as_text
from symrel.derivation.setting import EACH
from symrel.errors import InputError, unknown
from symrel.notation.names import Vocabulary, as_subscript
from symrel.notation.plain import plain
from symrel.notation.rewrite import reindexed, relettered
from symrel.notation.tree import Name, Node
from symrel.notation.value import value
from symrel.structure.definitions import Definition, Formula, GivenSets
from symrel.structure.read_expressions import group, read_blocks, read_fault_tree
from symrel.structure.read_graphs import read_links, read_network
from symrel.structure.structure import Structure, structure_of


def _read_sets(raw: object, works: bool) -> GivenSets:
    what = "'paths'" if works else "'cuts'"
    sets = []
    for members in as_list(raw, what):
        names = [str(as_text(name, "a component")) for name in as_list(members, f"each entry of {what}")]
        if not names:
            raise InputError(f"a set in {what} is empty", members)
        sets.append(tuple(dict.fromkeys(names)))
    if not sets:
        raise InputError(f"{what} has no sets", raw)
    return GivenSets(works, tuple(sets))


def _numbered(raw: object, what: str) -> tuple[Blocks, ...]:
    if isinstance(raw, str) and raw.strip().isalpha():
        raise InputError(f"{what} needs a whole number of components; a symbol such as '{raw}' is not supported", raw)
    count = as_count(raw, f"the number of components in {what}", least=1)
    limits.require(count, limits.COMPONENTS, "the number of components", raw)
    return tuple(Blocks("block", str(number)) for number in range(1, count + 1))


def _read_series(raw: object) -> Blocks:
    parts = _numbered(raw, "'series'")
    return group(len(parts), parts)


def _read_vote(raw: object) -> Blocks:
    entries = as_list(raw, "'k_out_of_n'")
    if len(entries) != 2:
        raise InputError("'k_out_of_n' must be [k, n], such as [2, 3]", raw)
    parts, needed = _numbered(entries[1], "'k_out_of_n'"), as_count(entries[0], "k in 'k_out_of_n'", least=1)
    if needed > len(parts):
        raise InputError(f"'k_out_of_n' cannot need {needed} of {len(parts)} components; it is written [k, n]", raw)
    return group(needed, parts)


def _read_formula(raw: object) -> Formula:
    written = relettered(as_formula(raw, "'structure'", Vocabulary(frozenset("Xx"))), "x", "X")
    for name in written.walk():
        if isinstance(name, Name) and name != replace(name, base="X", sub=name.sub or "?"):
            raise InputError(f"'structure' may only use the states X_1, X_A, ... of components, not {plain(name)}", raw)
    return Formula(written)


STRUCTURES: dict[str, Callable[[Any], Definition]] = {
    "paths": lambda raw: _read_sets(raw, works=True),
    "cuts": lambda raw: _read_sets(raw, works=False),
    "blocks": read_blocks,
    "k_out_of_n": _read_vote,
    "series": _read_series,
    "parallel": lambda raw: group(1, _numbered(raw, "'parallel'")),
    "structure": _read_formula,
    "links": read_links,
    "network": read_network,
    "fault_tree": read_fault_tree,
}
PROBABILITIES = ("reliability", "failure_probability")
UNSUPPORTED = ("file", "lifetime", "common_cause", "testing")


@dataclass(frozen=True)
class Model:
    """`chances` holds reliabilities if `works`, else failure probabilities; a component may have none."""

    structure: Structure
    works: bool
    chances: tuple[tuple[str, Node], ...] = ()


def merged(model: Mapping[str, Any], given: object) -> dict[str, Any]:
    """A model's keys after `given`, in which a structure replaces the structure and probabilities the probabilities."""
    changes = as_mapping(given, "'given'", [*STRUCTURES, *PROBABILITIES, *UNSUPPORTED])
    replaced = {key for keys in (STRUCTURES, PROBABILITIES) if not changes.keys().isdisjoint(keys) for key in keys}
    return {key: entry for key, entry in model.items() if key not in replaced} | changes


def read_model(raw: object) -> Model:
    entries = as_mapping(raw, "'system'", [*STRUCTURES, *PROBABILITIES, *UNSUPPORTED])
    for key in entries:
        if key in UNSUPPORTED:
            raise InputError(f"'{key}' is not supported by this version of symrel", key)
    ways, kinds = ([key for key in entries if key in keys] for keys in (STRUCTURES, PROBABILITIES))
    if not ways:
        raise InputError(f"a system needs one structure: one of {', '.join(STRUCTURES)}", raw)
    for keys in (ways, kinds):
        if len(keys) > 1:
            raise InputError(f"a system has either '{keys[0]}' or '{keys[1]}', not both", keys[1])
    definition = STRUCTURES[ways[0]](entries[ways[0]])
    try:
        structure = structure_of(definition)
    except InputError as error:
        raise type(error)(str(error), entries[ways[0]]) from None
    if not kinds:
        return Model(structure, works=True)
    return Model(structure, kinds[0] == "reliability", _read_chances(structure, entries[kinds[0]], kinds[0]))


def _read_chances(structure: Structure, raw: object, kind: str) -> tuple[tuple[str, Node], ...]:
    vocabulary = Vocabulary(subscripts=frozenset({EACH, *map(as_subscript, structure.components)}))

    def chance(entry: object) -> Node:
        formula = as_formula(entry, f"'{kind}'", vocabulary)
        found = value(formula)
        if found.is_number and not 0 <= found <= 1:
            raise InputError(f"a {kind.replace('_', ' ')} must lie between 0 and 1, but is {entry}", entry)
        return formula

    if not isinstance(raw, Mapping):
        common = chance(raw)
        return tuple((name, reindexed(common, EACH, as_subscript(name))) for name in structure.components)
    entries = as_mapping(raw, f"'{kind}'")
    for name in entries:
        if name not in structure.components:
            raise unknown("component", name, structure.components)
    given = (name for name in structure.components if name in entries)
    return tuple((name, reindexed(chance(entries[name]), EACH, as_subscript(name))) for name in given)
