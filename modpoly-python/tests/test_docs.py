"""The examples in the docstrings and in the manual."""

import doctest
import re
from pathlib import Path

import pytest

import modpoly

ROOT = Path(__file__).parents[2]


def documented():
    yield "modpoly", modpoly
    for name in modpoly.__all__:
        item = getattr(modpoly, name)
        if callable(item):
            yield name, item
        if isinstance(item, type):
            yield from ((f"{name}.{k}", v) for k, v in vars(item).items() if k[0] != "_")


@pytest.mark.parametrize(
    ("name", "item"), list(documented()), ids=[name for name, _ in documented()]
)
def test_docstrings(name, item):
    assert item.__doc__
    test = doctest.DocTestParser().get_doctest(item.__doc__, {"modpoly": modpoly}, name, None, 0)
    assert doctest.DocTestRunner().run(test).failed == 0


@pytest.mark.skipif(not (ROOT / "docs").is_dir(), reason="the manual is only in a checkout")
def test_the_snippets_of_the_manual():
    pages = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
    snippets = {
        page.name: re.findall(r"^```python\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)
        for page in pages
    }
    assert snippets["python.md"]
    for name, codes in snippets.items():
        # A snippet may use what those above it on its page define.
        names = {}
        for code in codes:
            exec(compile(code, name, "exec"), names)
