"""The code and the catalogue agree on which sentences there are."""

import re

from symrel.render.catalogue import sentences
from tests.samples import ROOT

SOURCE = "\n".join(path.read_text("utf-8") for path in ROOT.glob("symrel/**/*.py"))
TOPICS = "|".join({key.partition(".")[0] for key in sentences()})


def test_every_sentence_named_in_the_code_exists():
    named = set(re.findall(rf'(?<!f)"((?:{TOPICS})\.\w*[a-z])"', SOURCE))
    assert len(named) > 100
    assert named - set(sentences()) == set()


def test_every_sentence_can_be_reached():
    beginnings = (*re.findall(rf'f"((?:{TOPICS})\.\w*)\{{', SOURCE), "word.")
    assert [
        key
        for key in sentences()
        if f'"{key.removesuffix("_of").removesuffix("_steps")}"' not in SOURCE and not key.startswith(beginnings)
    ] == []


def test_every_sentence_that_depends_on_the_kind_of_time_has_its_twin():
    twinned = set(re.findall(r'sheet\.say\(\s*"([\w.]+)"', SOURCE))
    assert len(twinned) > 10
    assert {key + "_steps" for key in twinned} == {key for key in sentences() if key.endswith("_steps")}
