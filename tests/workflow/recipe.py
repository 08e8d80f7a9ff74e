"""The Snakefile that docs/sweeps.md gives to those who have a workflow of their own."""

import re

from tests.checkout import PROJECT

RECIPE = re.search(
    r"```python\n(# Snakefile\n.*?)```", (PROJECT / "docs/sweeps.md").read_text("utf-8"), re.DOTALL
)[1]
MODEL = "def lot_size(demand):\n    return {'cost': (demand - 2) ** 2 + 1}\n"


def write_workflow(folder, snakefile=RECIPE):
    (folder / "Snakefile").write_text(snakefile)
    (folder / "config.yaml").write_text("orderupto:\n  sweeps: [lots.yaml]\n")
    (folder / "lots.yaml").write_text("model: mine.py:lot_size\nvary: {demand: [1, 2]}\n")
    (folder / "mine.py").write_text(MODEL)
