"""`python docs/generate` writes the reference and the editors' stub from the installed package.

With `--check` it changes nothing, and fails if either is out of date.
"""

import contextlib
import os
import sys
from pathlib import Path

from reference import reference
from stub import stub

ROOT = Path(__file__).resolve().parents[2]
os.chdir(ROOT)
for name, text in {
    "docs/reference.md": reference(),
    "python/hypermatch/__init__.pyi": stub(),
}.items():
    with contextlib.suppress(FileNotFoundError):
        if Path(name).read_text("utf-8") == text:
            continue
    if "--check" in sys.argv:
        sys.exit(f"{name} is out of date; run python docs/generate")
    Path(name).write_text(text, "utf-8")
