"""Runs the snippets of the README, the manual and the docstrings, and the examples."""

import doctest
import os
import re
import shutil
import subprocess
import sys

import pytest

import hypermatch as hm
from support import ROOT

PAGES = {
    page: page.read_text() for page in [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
}


@pytest.fixture(autouse=True)
def _in_a_copy(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "docs" / "examples", tmp_path / "docs" / "examples")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", os.path.dirname(sys.executable), prepend=os.pathsep)


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", PAGES[page], re.DOTALL)


def untimed(text):
    return re.sub(r"[\d.]+ s ", "... s ", text)


def run_doctest(text, name):
    test = doctest.DocTestParser().get_doctest(untimed(text), vars(hm) | {"hm": hm}, name, None, 0)
    assert (
        doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE)
        .run(test)
        .failed
        == 0
    )


@pytest.mark.parametrize("page", [p for p in PAGES if blocks(p, "pycon")], ids=lambda p: p.name)
def test_python_snippets(page):
    run_doctest("\n".join(blocks(page, "pycon")), page.name)


@pytest.mark.parametrize("page", [p for p in PAGES if blocks(p, "console")], ids=lambda p: p.name)
@pytest.mark.slow
def test_shell_snippets(page):
    for line, expected in re.findall(
        r"^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)", "".join(blocks(page, "console")), re.MULTILINE
    ):
        printed = subprocess.run(
            line, shell=True, check=True, capture_output=True, text=True
        ).stdout
        assert untimed(printed) == untimed(expected)


def test_docstrings():
    for item in (
        hm,
        hm.solve,
        hm.verify,
        hm.score,
        hm.assign,
        hm.relax,
        hm.ranked,
        hm.scale,
        hm.linear_sum_assignment,
        hm.match_points,
        hm.exchanges,
        hm.Uncovered,
        hm.Matching.what_if,
        hm.rules.read,
        hm.Hypergraph.from_tuples,
    ):
        assert ">>>" in item.__doc__
        run_doctest(item.__doc__, item.__name__)


def test_the_example():
    assert "bound" in subprocess.check_output(
        [sys.executable, "docs/examples/tensor.py"], text=True
    )


def anchors(page):
    """As GitHub makes them, which numbers a heading that comes again."""
    headings = re.findall(r"^#+ (.*)", PAGES[page], re.MULTILINE)
    names = [re.sub(r"[^\w -]", "", x.lower()).replace(" ", "-") for x in headings]
    return {f"{x}-{names[:i].count(x)}".removesuffix("-0") for i, x in enumerate(names)}


def test_links_lead_somewhere():
    for page, text in PAGES.items():
        for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)", text):
            target = (page.parent / path).resolve() if path else page
            assert target.exists(), (page, path)
            assert not anchor or anchor in anchors(target), (page, path, anchor)
