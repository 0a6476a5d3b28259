"""The Python of the manual, and of the docstrings."""

import doctest
import re
from pathlib import Path

import pytest

import escalier

ROOT = Path(__file__).parents[2]


@pytest.mark.parametrize("page", ["README.md", "docs/python.md", "docs/clusters.md"])
def test_the_page_runs(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    blocks = re.findall(r"```python\n(.*?)```", (ROOT / page).read_text(encoding="utf-8"), re.DOTALL)
    assert blocks
    exec("\n".join(blocks), {"__name__": "__main__"})


@pytest.mark.parametrize("module", [escalier, escalier._functions])
def test_the_docstrings_run(module):
    outcome = doctest.testmod(module)
    assert outcome.attempted and not outcome.failed
