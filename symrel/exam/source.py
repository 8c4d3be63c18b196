"""YAML as text, lists and mappings that know their line. No scalar is taken for a number or a truth value."""

import re
from pathlib import Path
from typing import Any

import yaml

from symrel import limits
from symrel.errors import InputError


class Text(str):
    """If it names a file, that is in the `folder` of the exam."""

    line: int
    folder: Path

    def changed(self, text: str) -> "Text":
        """Other text from the same place."""
        result = Text(text)
        result.line, result.folder = self.line, self.folder
        return result


class Entries(list[Any]):
    line: int


class Keys(dict[Text, Any]):
    line: int


def _error(message: str, line: int) -> InputError:
    error = InputError(message)
    error.line = line
    return error


def parse(text: str, folder: Path | None = None) -> Any:
    try:
        root = yaml.compose(text, yaml.BaseLoader)
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line if error.problem_mark else 0
        raise _error(f"this is not valid YAML: {error.problem}{_hint(str(error.problem))}", line + 1) from None
    except yaml.reader.ReaderError as error:
        raise _error("the file holds a character that is not text", text.count("\n", 0, error.position) + 1) from None
    except RecursionError:
        raise InputError(f"the nesting of the file passes the limit of {limits.NESTING}") from None
    if root is None:
        raise InputError("the file is empty; `symrel new` prints one to start from")
    return _Builder(text, folder or Path()).value(root, 0)


def _hint(problem: str) -> str:
    hints = {
        r"'\t'": "indent with spaces, not tabs",
        "mapping values": "put text that has a colon in single quotes, and check the indentation",
        "escape": "put LaTeX in single quotes, since a backslash has its own meaning in double quotes",
        "expected ','": "inside [...] or {...}, put a formula with braces or commas in single quotes",
    }
    return next((f"; {hint}" for symptom, hint in hints.items() if symptom in problem), "")


class _Builder:
    def __init__(self, text: str, folder: Path) -> None:
        self.text, self.folder = text, folder
        self.count = 0

    def value(self, node: yaml.Node, depth: int) -> Any:
        """Aliases are written out, so the count also stops a file that would grow without end."""
        self.count += 1
        result: Any
        line = node.start_mark.line + 1
        limits.require(self.count, limits.YAML_VALUES, "the number of values in the file, with aliases written out,")
        limits.require(depth, limits.NESTING, "the nesting of the file")
        if isinstance(node, yaml.ScalarNode):
            if node.style == '"' and any(control in node.value for control in "\a\b\t\v\f\r\x1b\0"):
                raise _error(
                    r"in double quotes, \t, \f, \b and the like become control characters; use single quotes", line
                )
            result = Text(node.value)
            result.folder = self.folder
        elif isinstance(node, yaml.SequenceNode):
            result = Entries(self.value(entry, depth + 1) for entry in node.value)
        else:
            result = self._mapping(node, depth)
        result.line = line
        return result

    def _mapping(self, node: yaml.Node, depth: int) -> Keys:
        result = Keys()
        for key_node, value_node in node.value:
            key = self.value(key_node, depth + 1)
            if not isinstance(key, Text):
                raise InputError("a key must be a name, not a list or a mapping", key)
            if key in result:
                first = next(known for known in result if known == key)
                raise InputError(f"the key '{key}' is repeated; it first stands on line {first.line}", key)
            result[key] = self.value(value_node, depth + 1)
            if key in ("title", "text") and re.match(r" +#\w", self.text[value_node.end_mark.index :][:80]):
                raise InputError("YAML drops what follows ' #'; put the text in single quotes", key)
            if getattr(node, "flow_style", False) and result[key] == "" and not value_node.style:
                raise InputError(
                    f"'{key}' stands alone inside {{...}}: a comma ends a value there, so put a formula with commas in"
                    " quotes, write decimals with a point and sets as [1, 2], and leave a space after each colon",
                    key,
                )
        return result
