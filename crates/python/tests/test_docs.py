"""The examples of the manual, the README and the package's own help."""

import doctest
import re

import cutline
import pytest
from conftest import PROJECT


@pytest.mark.parametrize("page", ["docs/python.md", "README.md"])
def test_the_examples_run(page, tmp_path):
    (tmp_path / "benchmarks").symlink_to(PROJECT / "benchmarks")
    examples = re.findall(r"```python\n(.*?)```", (PROJECT / page).read_text(), re.DOTALL)
    assert examples
    names = {}
    for example in examples:
        exec(example, names)


def test_the_help_runs():
    outcome = doctest.testmod(cutline)
    assert outcome.attempted and not outcome.failed


def test_the_how_to_prints_what_it_shows():
    outcome = doctest.testfile(str(PROJECT / "docs/how-to/graph.md"), module_relative=False, encoding="utf-8")
    assert outcome.attempted and not outcome.failed
