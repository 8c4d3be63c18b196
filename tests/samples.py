"""Exams for the tests that look at every step and every page."""

from functools import cache
from pathlib import Path

import symrel

ROOT = Path(__file__).parent.parent
WORKED = sorted(ROOT.glob("worked_exams/*.yaml"))
EXAMS = [*WORKED, *sorted(ROOT.glob("tests/exams/*.yaml"))]


@cache
def solved(path):
    return symrel.solve(path)


def paper(path):
    return solved(path)._paper
