import re
import shutil
from pathlib import Path

import nbclient
import nbformat
import pytest

PACKAGE = Path(__file__).parents[1]


def test_the_notebook_runs():
    nbclient.NotebookClient(nbformat.read(PACKAGE / "transmon.ipynb", as_version=4), timeout=300).execute()


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_the_code_of_a_page_runs(tls, page, monkeypatch):
    shutil.copy(PACKAGE.parents[1] / "stdlib/examples/doubling.hgc", ".")
    monkeypatch.setenv("MPLBACKEND", "agg")
    blocks = re.findall(r"(?ms)^```python\n(.*?)^```$", (PACKAGE.parents[1] / page).read_text(encoding="utf-8"))
    assert blocks
    exec("".join(blocks), {})
