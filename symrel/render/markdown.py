"""Blocks as Markdown with LaTeX mathematics between dollar signs. Figures are SVG inside the file."""

import re
from base64 import b64encode
from collections.abc import Iterable

from symrel.derivation.say import say
from symrel.render import layout
from symrel.render.blocks import Block, Equations, Figures, Grid, Heading, Listing, Paragraph, Prompt, Strong, Title
from symrel.render.catalogue import phrase
from symrel.render.drawing.figure import drawings
from symrel.render.drawing.svg import svg
from symrel.render.escape import latex_inlines
from symrel.render.inline import Inlines, merged
from symrel.render.latex import listing


def body(blocks: Iterable[Block]) -> str:
    return "\n\n".join(map(_written, blocks)) + "\n"


def _text(text: str) -> str:
    return re.sub(r"[\\`*_\[\]<>#$|~&]", r"\\\g<0>", text)


def _inlines(inlines: Inlines) -> str:
    parts = (
        _text(p) if isinstance(p, str) else "$" + p.latex.strip().replace("|", r"\vert ") + "$" for p in merged(inlines)
    )
    return "".join(parts)


def _written(block: Block) -> str:
    match block:
        case Title(text):
            return f"# {_inlines(text)}"
        case Heading(number, title):
            return f"## {_inlines(number)}" + (f": {_inlines(title)}" if title else "")
        case Prompt(label, text, points):
            return f"**({_text(label)})** *{_inlines(text)}* {_inlines(points)}".rstrip()
        case Paragraph(spans):
            inside = " ".join(f"**{_inlines(s.text)}**" if isinstance(s, Strong) else _inlines(s) for s in spans)
            # A paragraph that begins like a list item is still a paragraph.
            return re.sub(r"^([0-9]*)([-+=]|(?<=[0-9])[.)])", r"\1\\\2", inside)
        case Equations():
            return (
                "$$\n\\begin{aligned}\n"
                + "\\\\\n".join(map(_line, layout.display(block).lines))
                + "\n\\end{aligned}\n$$"
            )
        case Listing():
            return f"$$\n{listing(block)}\n$$"
        case Grid(header, rows, left):
            rule = ["|" + "|".join(":--" if is_left else ":-:" for is_left in left) + "|"]
            first, *rest = ("| " + " | ".join(map(_inlines, row)) + " |" for row in (header, *rows))
            return "\n".join([first, *rule, *rest])
        case Figures(items):
            alternative = _inlines(phrase(say("page.figure")))
            pictures, _ = drawings([figure for figure, _ in items])
            return "\n\n".join(
                f"![{alternative}](data:image/svg+xml;base64,{b64encode(svg(picture).encode()).decode()})"
                + (f"\n\n{_inlines(caption)}" if caption else "")
                for picture, (_, caption) in zip(pictures, items, strict=True)
            )


def _line(line: layout.Line) -> str:
    def beside(inlines: Inlines) -> str:
        # No dollar sign may stand inside a display.
        return "".join(rf"\text{{{latex_inlines((p,))}}}" if isinstance(p, str) else f"{{{p.latex}}}" for p in inlines)

    row = f"{line.left} &" + " ".join(map(layout.chunk_latex, line.chunks)).replace(r"{aligned}[t]", "{aligned}")
    return (
        row
        + (rf"\qquad{beside(line.condition)}" if line.condition else "")
        + (f" &&{beside(line.reason)}" if line.reason else "")
    )
