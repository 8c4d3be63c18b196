import os
import shutil
import textwrap

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture
def tex():
    if not shutil.which("pdflatex"):
        if os.environ.get("CI"):
            pytest.fail("pdflatex is missing, and CI must not skip the tests that need it")
        pytest.skip("needs pdflatex")


@pytest.fixture
def exam(tmp_path):
    """Write an exam file and give its path."""

    def write(text, name="exam.yaml"):
        path = tmp_path / name
        path.write_text(textwrap.dedent(text).lstrip("\n"), "utf-8")
        return path

    return write
