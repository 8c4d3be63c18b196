"""The public door to an exam file."""

from os import PathLike
from pathlib import Path

from symrel.derivation.derivation import Derivation, Detail
from symrel.errors import unknown
from symrel.exam.answer import Answerer
from symrel.exam.source import parse, read_text
from symrel.render.formats import document
from symrel.render.paper import Paper
from symrel.render.pdf import typeset


class Solution:
    """A solved exam. `solution["pumps", "a"]` is the derivation of one part.

    `status` is what the command exits with: 1 if a claim is false, else 3 if a part is undecided, else 0.
    `messages` says which.
    """

    def __init__(self, paper: Paper, findings: list[tuple[int, str]]) -> None:
        self._paper = paper
        self.status = min((status for status, _ in findings), default=0)
        self.messages = tuple(message for _, message in findings)

    def __getitem__(self, key: tuple[str, str]) -> Derivation:
        parts = {f"{problem.id}.{part.id}": part for problem in self._paper.problems for part in problem.parts}
        name = ".".join(map(str, key))
        if name not in parts:
            raise unknown("part", name, parts)
        return parts[name].derivation

    def latex(self, detail: Detail = "normal", questions: bool = False) -> str:
        """A whole LaTeX document; with `questions`, the question sheet."""
        return document(self._paper, "latex", detail, questions)

    def pdf(self, detail: Detail = "normal", questions: bool = False) -> bytes:
        return typeset(self.latex(detail, questions))[0]

    def html(self, detail: Detail = "normal", questions: bool = False) -> str:
        return document(self._paper, "html", detail, questions)

    def markdown(self, detail: Detail = "normal", questions: bool = False) -> str:
        return document(self._paper, "markdown", detail, questions)

    def text(self, detail: Detail = "normal", questions: bool = False) -> str:
        return document(self._paper, "text", detail, questions)

    def json(self, detail: Detail = "normal", questions: bool = False) -> str:
        """JSON has every step, whatever the `detail`."""
        return document(self._paper, "json", detail, questions)

    def __str__(self) -> str:
        return self.text()

    def _repr_html_(self) -> str:
        return document(self._paper, "html_fragment", "normal", questions=False)


def solve(path: str | PathLike[str]) -> Solution:
    """Answer every part of an exam file. Mistakes in the file raise one InputError, with a line for each."""
    answerer = Answerer(str(path))
    with answerer.collecting():
        paper = answerer.paper(parse(read_text(Path(path)), Path(path).parent))
    answerer.raise_mistakes()
    return Solution(paper, answerer.findings)
