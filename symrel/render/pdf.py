"""Running TeX: without shell escape, in a folder of its own."""

import os
import re
import shutil
import subprocess
import tempfile
from pathlib import Path

from symrel.errors import InputError

_SECONDS = 120


def typeset(source: str) -> tuple[bytes, str]:
    """The PDF of a LaTeX document, and TeX's log."""
    program = shutil.which("pdflatex")
    if program is None:
        raise InputError("a PDF needs pdflatex, which was not found; install TeX, or write html or latex instead")
    command = [program, "-no-shell-escape", "-interaction=nonstopmode", "-halt-on-error", "solution.tex"]
    environment = os.environ | {"openin_any": "p", "openout_any": "p", "max_print_line": "1000"}
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "solution.tex").write_text(source, "utf-8")
        # A table that spans pages learns its column widths in the first run.
        for _ in range(2 if r"\begin{longtable}" in source else 1):
            try:
                done = subprocess.run(
                    command,
                    cwd=folder,
                    env=environment,
                    stdin=subprocess.DEVNULL,
                    capture_output=True,
                    timeout=_SECONDS,
                    check=False,
                )
            except subprocess.TimeoutExpired:
                raise InputError(f"TeX did not finish within the limit of {_SECONDS} seconds") from None
            log = done.stdout.decode("utf-8", "replace")
            if done.returncode or not (folder / "solution.pdf").exists():
                cause = re.search(r"^! (.*)", log, re.MULTILINE)
                found = cause[1].strip() if cause else "no output"
                raise InputError(
                    f"TeX could not typeset the solution ({found}); write html, or latex to see the source"
                )
        return (folder / "solution.pdf").read_bytes(), log
