"""The examples in the manual and in the docstrings."""

import doctest
import shutil

import tersa


def replay(page, guides):
    shutil.copytree(guides / "corpus", ".", dirs_exist_ok=True)
    failed, attempted = doctest.testfile(str(page), module_relative=False, encoding="utf-8")
    assert attempted > 3 and failed == 0


def test_the_guide(guides):
    replay(guides / "python.md", guides)


def test_the_readme(guides):
    replay(guides.parents[1] / "crates/python/README.md", guides)


def test_the_docstring_of_the_package():
    failed, attempted = doctest.testmod(tersa)
    assert attempted > 0 and failed == 0
