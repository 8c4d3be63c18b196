"""Reading a value that came from an exam file or from a Python call. Both take the same shapes."""

import math
from collections.abc import Callable, Collection, Iterable, Mapping
from decimal import Decimal
from fractions import Fraction
from numbers import Integral
from typing import Any, TypeGuard

import sympy

from symrel.errors import InputError, unknown
from symrel.notation.names import Vocabulary
from symrel.notation.reader import read
from symrel.notation.tidy import Tidier
from symrel.notation.tree import Node
from symrel.notation.value import value


def is_list(raw: object) -> bool:
    return isinstance(raw, Iterable) and not isinstance(raw, str | bytes | Mapping)


def is_function(raw: object) -> TypeGuard[Callable[..., Any]]:
    """SymPy's symbols can be called too."""
    return callable(raw) and not isinstance(raw, sympy.Basic)


def _kind(raw: object) -> str:
    if raw is None or raw == "":
        return "nothing"
    return "a mapping" if isinstance(raw, Mapping) else "a list" if is_list(raw) else f"'{raw}'"


def as_text(raw: object, what: str) -> str:
    """A name or a word. Text from a file is returned as it is, so that it keeps its line."""
    if isinstance(raw, str) and raw.strip():
        return raw if raw == raw.strip() else raw.strip()
    if isinstance(raw, Integral | sympy.Symbol) and not isinstance(raw, bool):
        return str(raw)
    raise InputError(f"{what} must be a name, but is {_kind(raw)}", raw)


def as_list(raw: Any, what: str) -> list[Any]:
    if not is_list(raw):
        raise InputError(f"{what} must be a list, such as [a, b], but is {_kind(raw)}", raw)
    return sorted(raw, key=str) if isinstance(raw, set | frozenset) else list(raw)


def as_mapping(raw: object, what: str, keys: Collection[str] | None = None) -> dict[str, Any]:
    """A mapping with text keys, all among `keys` if those are given."""
    if not isinstance(raw, Mapping):
        raise InputError(f"{what} must be a mapping, such as {{key: value}}, but is {_kind(raw)}", raw)
    entries = {as_text(key, f"a key of {what}"): entry for key, entry in raw.items()}
    if len(entries) < len(raw):
        raise InputError(f"{what} has the same key twice", raw)
    for key in entries:
        if keys is not None and key not in keys:
            raise unknown(f"key of {what}:", key, keys)
    return entries


def required(entries: Mapping[str, Any], key: str, what: str, culprit: object) -> Any:
    if key not in entries:
        raise InputError(f"{what} needs '{key}'", culprit)
    return entries[key]


def as_count(raw: object, what: str, least: int = 0) -> int:
    text = str(raw).strip()
    if not (text.isascii() and text.isdigit() and len(text) < 19 and int(text) >= least):
        raise InputError(f"{what} must be a whole number, at least {least}, but is {_kind(raw)}", raw)
    return int(text)


def as_choice(raw: object, what: str, choices: Collection[str]) -> str:
    word = as_text(raw, what)
    if word not in choices:
        raise unknown(f"value of {what}:", word, choices)
    return str(word)


def as_truth(raw: object, what: str) -> bool:
    return as_choice(str(raw).lower(), what, ("true", "false")) == "true"


def as_formula(raw: object, what: str, vocabulary: Vocabulary) -> Node:
    """A formula that has a real value. A float is taken as the decimal that Python prints for it."""
    if isinstance(raw, Node):
        return raw
    if isinstance(raw, sympy.Expr):
        exact = raw.xreplace({number: sympy.Rational(str(number)) for number in raw.atoms(sympy.Float)})
        return Tidier(decimal=exact != raw).as_is(exact)
    is_number = isinstance(raw, Integral | Fraction | Decimal) or (isinstance(raw, float) and math.isfinite(raw))
    if isinstance(raw, bool) or not (is_number or (isinstance(raw, str) and raw.strip())):
        raise InputError(f"{what} must be a formula, but is {_kind(raw)}", raw)
    formula = read(raw if isinstance(raw, str) else str(raw), vocabulary)
    try:
        found = value(formula)
    except InputError as error:
        raise type(error)(f"in {what}, {error}", raw) from None
    if found.has(sympy.Sum, sympy.Product, sympy.Integral) and what != "the claim":
        raise InputError(f"{what} must be written out, without an integral or a sum to a symbol", raw)
    if found.has(sympy.nan) or (found.is_number and found.is_extended_real is False):
        raise InputError(f"{what} must be a real number, but is {raw}", raw)
    return formula


def split_arguments(text: str) -> list[str]:
    """What stands between the commas that are in no bracket, or between the semicolons if there are any."""
    parts, depth, separator = [""], 0, ";" if ";" in text.replace(r"\;", "") else ","
    for character in text:
        depth += (character in "({[") - (character in ")}]")
        if character == separator and depth == 0:
            parts.append("")
        else:
            parts[-1] += character
    return [part for part in parts if text.strip()]
