"""From figures to drawings that fit the page."""

from collections.abc import Sequence
from functools import lru_cache

from symrel.derivation.figures import Blocks, EventTree, FaultTree, Figure, Links, Network, StateDiagram
from symrel.render.drawing.blocks import draw_blocks
from symrel.render.drawing.events import draw_events
from symrel.render.drawing.links import draw_links
from symrel.render.drawing.network import draw_network
from symrel.render.drawing.plot import draw_plot
from symrel.render.drawing.shapes import Drawing
from symrel.render.drawing.states import draw_states
from symrel.render.drawing.tree import draw_tree

_PAGE_WIDTH, _PAGE_HEIGHT, _HALF_PAGE = 15.6, 19.0, 7.2


@lru_cache(maxsize=64)
def drawing(figure: Figure) -> Drawing:
    match figure:
        case Blocks():
            shapes = draw_blocks(figure)
        case Links():
            shapes = draw_links(figure)
        case Network():
            shapes = draw_network(figure)
        case FaultTree():
            shapes = draw_tree(figure)
        case StateDiagram():
            shapes = draw_states(figure)
        case EventTree():
            shapes = draw_events(figure)
        case _:
            shapes = draw_plot(figure)
    natural = Drawing(tuple(shapes))
    return Drawing(natural.shapes, min(1, _PAGE_WIDTH / natural.width, _PAGE_HEIGHT / natural.height))


def drawings(figures: Sequence[Figure]) -> tuple[list[Drawing], bool]:
    """The drawings, and whether they are two that fit side by side."""
    result = list(map(drawing, figures))
    return result, len(result) == 2 and all(own.width <= _HALF_PAGE for own in result)
