"""A table is replaced only by a later one of the same sweep file."""

import shutil
from dataclasses import replace

import pandas as pd
import pytest

from orderupto.pipeline.earlier_tables import keep_other_table, source_name
from orderupto.pipeline.layout import Layout
from orderupto.sweeps.reading import read_sweep
from orderupto.sweeps.store import write_points
from tests.checkout import PROJECT


@pytest.fixture
def layout(tmp_path):
    (tmp_path / "results/sweeps").mkdir(parents=True)
    return Layout(tmp_path / "results")


def run(layout, name, rho):
    file = layout.out.parent / name
    file.parent.mkdir(parents=True, exist_ok=True)
    file.write_text(f"model: best-linear\nfixed: {{rho: {rho}}}")
    sweep = replace(read_sweep(file, 1), source=source_name(file, PROJECT, layout.out))
    notice = keep_other_table(sweep, layout)
    write_points(sweep, range(1), layout.sweep(sweep.name))
    return notice


def test_each_files_latest_table_is_kept(layout):
    assert run(layout, "a/s.yaml", 0.1) is None and run(layout, "a/s.yaml", 0.2) is None
    assert "a/s.yaml. It is kept as sweeps/s-a.parquet" in run(layout, "b/s.yaml", 0.3)
    for name, rho in [("old/a/s.yaml", 0.4), ("b/s.yaml", 0.5), ("s.yaml", 0.6), ("a/s.yaml", 0.7)]:
        run(layout, name, rho)
    tables = {path.stem: pd.read_parquet(path).rho[0] for path in layout.out.rglob("*.parquet")}
    assert tables == {"s": 0.7, "s-a": 0.2, "s-a-2": 0.4, "s-b": 0.5, "s-earlier": 0.6}


def test_a_table_that_does_not_name_its_file_is_kept(layout):
    stored = PROJECT / "tests/fixtures/format-1/grid.parquet"
    shutil.copy(stored, layout.sweep("grid"))
    assert "an unknown file" in run(layout, "grid.yaml", 0.1)
    assert layout.sweep("grid-earlier").read_bytes() == stored.read_bytes()
