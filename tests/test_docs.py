"""The manual's examples run, and its tables match the code."""

import doctest
import re

import pytest

import symrel
from symrel import limits
from symrel.events.asking import EVENT_TREE
from symrel.lifedata.asking import LIFE_TEST
from symrel.markov.questions import QUESTIONS as CHAIN_QUESTIONS
from symrel.structure import system
from symrel.structure.periodic import questions as periodic
from symrel.structure.questions import QUESTIONS
from tests.samples import ROOT

SLIPS = ROOT / "worked_exams/slips"
PAGES = [ROOT / "README.md", SLIPS / "README.md", *sorted(ROOT.glob("docs/*.md"))]
EXAMS = [text for page in PAGES for text in re.findall(r"```yaml\n(.*?)```", page.read_text("utf-8"), re.DOTALL)]


@pytest.mark.parametrize("page", [page for page in PAGES if ">>>" in page.read_text("utf-8")], ids=lambda p: p.name)
def test_python_examples(page, monkeypatch):
    monkeypatch.chdir(ROOT)
    assert doctest.testfile(str(page), module_relative=False, encoding="utf-8").failed == 0


def test_docstring_examples():
    assert doctest.testmod(system) == (0, 1)


@pytest.mark.parametrize("text", EXAMS, ids=range(len(EXAMS)))
def test_exam_examples(text, exam):
    assert symrel.solve(exam(text)).status == 0


@pytest.mark.parametrize(
    ("page", "questions"),
    [
        ("questions", QUESTIONS),
        ("markov", CHAIN_QUESTIONS),
        ("periodic-tests", periodic.QUESTIONS),
        ("life-data", LIFE_TEST.questions),
        ("event-trees", EVENT_TREE.questions),
    ],
)
def test_the_manual_lists_every_question_with_its_options(page, questions):
    text = (ROOT / f"docs/{page}.md").read_text("utf-8")
    rows = re.findall(r"^\| `(\w+)` \|([^|]*)\|", text[text.index("| `ask` |") :], re.MULTILINE)
    listed = {ask: set(re.findall(r"`(\w+)`", options)) for ask, options in rows if ask != "ask"}
    assert listed == {ask: set(question.options) for ask, question in questions.items()}


def test_the_limits_page_has_every_limit():
    page = (ROOT / "docs/limits.md").read_text("utf-8")
    assert [name for name, limit in vars(limits).items() if name.isupper() and f"| {limit:,} |" not in page] == []


def test_links_lead_somewhere():
    links = [(page, link) for page in PAGES for link in re.findall(r"\]\(([^)#]+)", page.read_text("utf-8"))]
    assert [link for page, link in links if not (page.parent / link).exists()] == []


def test_the_public_names_are_documented():
    page = (ROOT / "docs/python.md").read_text("utf-8")
    assert [name for name in symrel.__all__ if getattr(symrel, name).__name__ not in page] == []


def test_the_page_of_slips_shows_what_the_checker_says():
    report = symrel.check((SLIPS / "slips.tex").read_text("utf-8"), SLIPS / "network.yaml")
    assert report.text() in (SLIPS / "README.md").read_text("utf-8")
    slips = [step.slip for step in report.steps if step.verdict == "wrong"]
    assert slips == ["sign", "digits", "cuts_independent", "sign", "inverted"]
