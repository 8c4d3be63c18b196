"""The work of `symrel solve` and `symrel export`: from an exam file to the files that are asked for."""

import sys
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import click

from symrel.cli.output import SUFFIXES, require_not_input, worst, write
from symrel.derivation.derivation import Detail
from symrel.derivation.files import read_text
from symrel.errors import CheckError, InputError
from symrel.exam.solution import Solution, solve, solve_versions
from symrel.render import formats
from symrel.render.latex import has_command
from symrel.render.pdf import TexError, typeset


@dataclass(frozen=True)
class Look:
    """How a solution is written."""

    form: str
    detail: Detail
    fragment: bool = False
    preamble: Path | None = None

    def written(self, solution: Solution, questions: bool, target: Path | None) -> str | bytes:
        paper = solution._paper
        if self.fragment:
            return formats.pasted(paper, self.form, self.detail, questions)
        form = "latex" if self.form == "pdf" else self.form
        text = formats.document(paper, form, self.detail, questions, self._preamble())
        try:
            return typeset(text, self.preamble and self.preamble.parent)[0] if self.form == "pdf" else text
        except TexError as error:
            kept = _free_name(target or Path("solution"))
            write(error.source, kept)
            raise InputError(f"{error}; the LaTeX is kept in {kept}") from None

    def _preamble(self) -> str | None:
        if self.preamble is None:
            return None
        try:
            text = read_text(self.preamble)
        except InputError as error:
            raise InputError(f"{self.preamble}: {error}") from None
        if has_command(text, r"begin\{document\}"):
            raise InputError(f"{self.preamble} has \\begin{{document}}; a preamble is only what comes before that")
        return text


def _free_name(target: Path) -> Path:
    """A .tex file beside the target that replaces nothing."""
    names = (target.with_name(f"{target.stem}{f'-{n}' if n else ''}.tex") for n in range(sys.maxsize))
    return next(own for own in names if not own.exists())


def reported(exam: Path, work: Callable[[], int]) -> int:
    """The exit status of some work on an exam, with its error told to the user."""
    try:
        return work()
    except InputError as error:
        click.echo(error if str(error).startswith(str(exam)) else f"{exam}: {error}", err=True)
        return 2
    except CheckError as error:
        click.echo(f"{exam}: {error}. This is a fault in symrel, so nothing was written; please report it.", err=True)
        return 3


def _told(solution: Solution) -> Solution:
    for message in solution.messages:
        click.echo(message, err=True)
    return solution


def write_solution(exam: Path, target: Path | None, look: Look, questions: bool) -> int:
    solution = _told(solve(exam))
    write(look.written(solution, questions, target), target)
    return solution.status


def write_versions(exam: Path, folder: Path, look: Look, count: int, seed: int) -> int:
    """Nothing is written until every version is solved."""
    from symrel.render.export.answers import answers

    written: dict[Path, str | bytes] = {}
    solutions = []
    drawn = solve_versions(exam, count, seed)
    with click.progressbar(drawn, count, "Versions", file=sys.stderr, hidden=not sys.stderr.isatty()) as listed:
        for number, solution in enumerate(listed, 1):
            solutions.append(solution)
            for kind in ("questions", "solution"):
                target = folder / f"{exam.stem}-{number:0{len(str(count))}}-{kind}{SUFFIXES[look.form]}"
                written[target] = look.written(solution, kind == "questions", target)
    written[folder / f"{exam.stem}-answers.csv"] = answers([own._paper for own in solutions])
    for target in written:
        require_not_input(target, filter(None, [exam, look.preamble]))
    for target, content in written.items():
        write(content, target)
    return worst(_told(own).status for own in solutions)


def export(exam: Path, target: Path | None, form: str, detail: Detail, only_check: bool) -> int:
    from symrel.render.export import macros, notes, python

    solution = _told(solve(exam))
    paper = solution._paper
    written: Mapping[Any, str]
    if form == "markdown":
        written = notes.notes(paper, detail, target) if target else {None: solution.markdown(detail)}
    else:
        written = {target: macros.macros(paper, detail) if form == "macros" else python.module(paper)}
    for path, text in written.items():
        if not only_check:
            write(text, path)
        elif path and not (path.is_file() and path.read_bytes().replace(b"\r\n", b"\n") == text.encode()):
            click.echo(f"{path} is {'stale' if path.exists() else 'missing'}; export {exam} again", err=True)
            return 1
    return solution.status
