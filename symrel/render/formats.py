"""The formats by name: the door to this package."""

from symrel.derivation.derivation import Derivation, Detail
from symrel.derivation.inputs import as_choice
from symrel.derivation.say import Say
from symrel.render import html, json, latex, markdown, text
from symrel.render.catalogue import sentence
from symrel.render.compose import derivation_blocks, paper_blocks
from symrel.render.inline import as_plain
from symrel.render.json import step_latex
from symrel.render.paper import Paper

__all__ = ["document", "fragment", "sentence_text", "step_latex"]

_DETAILS = ("brief", "normal", "full")
_BODIES = {"latex": latex.body, "html": html.body, "markdown": markdown.body, "text": text.body}
_DOCUMENTS = _BODIES | {"latex": latex.document, "html": html.document, "html_fragment": html.body}


def fragment(derivation: Derivation, form: str, detail: Detail) -> str:
    as_choice(detail, "'detail'", _DETAILS)
    return _BODIES[form](derivation_blocks(derivation, detail))


def document(paper: Paper, form: str, detail: Detail, questions: bool) -> str:
    as_choice(detail, "'detail'", _DETAILS)
    return (
        json.document(paper, questions) if form == "json" else _DOCUMENTS[form](paper_blocks(paper, detail, questions))
    )


def sentence_text(said: Say) -> str:
    return as_plain(sentence(said))
