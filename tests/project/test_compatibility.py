"""What users' programs and stored files rely on. Lines are added to the API, and never changed."""

import dataclasses
import inspect
import json
import sys
import typing
from pathlib import Path

import pandas as pd
import pyarrow.parquet as pq
import pytest
import typer

import orderupto
from orderupto.advice.inputs.settings import _File
from orderupto.advice.inputs.sources import TableFile
from orderupto.cli.main import app
from orderupto.pipeline.config import Config
from orderupto.replication.checks import Cell, Claim, CounterExample, Equation, Evidence
from orderupto.replication.own_paper import PaperFile
from orderupto.sweeps.file import SweepFile
from orderupto.sweeps.reading import read_sweep
from orderupto.sweeps.store import write_points
from tests.checkout import PROJECT, run

FORMAT_1 = PROJECT / "tests/fixtures/format-1"
EVIDENCE = (Cell, Claim, CounterExample, Equation, Evidence)


def arguments(name, function):
    for each in inspect.signature(function).parameters.values():
        default = "" if each.default is each.empty else f"={each.default!r}"
        if each.name != "self":
            yield f"{name}({'*, ' * (each.kind == each.KEYWORD_ONLY)}{each.name}{default})"


def members(name, kind):
    if issubclass(kind, Exception):
        yield f"{name} is a {kind.__base__.__name__}"
        return
    fields = dataclasses.fields(kind) if dataclasses.is_dataclass(kind) else ()
    own = {*dir(kind), *(field.name for field in fields)} - {*dir(tuple)}
    for member in sorted(each for each in own if not each.startswith("_")):
        yield f"{name}.{member}"
        if inspect.isfunction(getattr(kind, member, None)):
            yield from arguments(f"{name}.{member}", getattr(kind, member))


def keys(shape):
    """Those of a record, and as `tables.item` those of the records inside it."""
    for part in typing.get_args(shape):
        yield from keys(part)
    for key, field in getattr(shape, "model_fields", {}).items():
        yield key
        yield from (f"{key}.{inner}" for inner in keys(field.annotation))


def public_api():
    for name in orderupto.__all__:
        value = getattr(orderupto, name)
        yield from members(name, value) if inspect.isclass(value) else arguments(name, value)
    commands = typer.main.get_command(app)
    yield from (f"orderupto {flag}" for each in commands.params for flag in each.opts)
    for name, command in commands.commands.items():
        yield from (f"orderupto {name} {flag}" for each in command.params for flag in each.opts)
    yield from (
        f"config: {key}" for key in Config.model_fields if key not in ("sweep", "own_paper")
    )
    yield from (f"sweep file: {key}" for key in SweepFile.model_fields)
    yield from (f"paper file: {key}" for key in keys(PaperFile))
    yield from (f"advice.yaml: {key}" for key in keys(_File))
    yield from (f"advice.yaml: a table's {key}" for key in keys(TableFile))
    for make in (Evidence.exact, Evidence.simulated):
        yield from arguments(make.__qualname__, make)
    for kind in EVIDENCE:  # users build these, so their defaults and their order count too
        yield from arguments(kind.__name__, kind)
        for place, name in enumerate(inspect.signature(kind).parameters, start=1):
            yield f"{kind.__name__}: argument {place} is {name}"


def test_the_public_api_is_as_pinned():
    pinned = Path(__file__).with_name("public-api.txt").read_text(encoding="utf-8").splitlines()
    present = list(public_api())
    assert [line for line in pinned if line not in present] == [], "users rely on these"
    assert [line for line in present if line not in pinned] == [], "pin these, or make them private"


@pytest.mark.parametrize("name", orderupto.__all__)
def test_every_public_name_is_documented(name):
    value = getattr(orderupto, name)
    assert value.__doc__ and not value.__doc__.startswith(f"{name}(")
    assert inspect.isclass(value) or ">>>" in value.__doc__


def test_importing_the_package_or_its_command_loads_nothing_heavy():
    script = "import sys, orderupto, orderupto.cli.main; print(*sys.modules)"
    loaded = set(run([sys.executable, "-c", script], PROJECT).stdout.split())
    assert "orderupto" in loaded
    assert not loaded & {"matplotlib", "numba", "snakemake", "numpy", "pandas"}


@pytest.mark.parametrize("name", ["grid", "nested"])
def test_a_format_1_sweep_file_still_gives_its_stored_table(name, tmp_path):
    stored, fresh = FORMAT_1 / f"{name}.parquet", tmp_path / "fresh.parquet"
    sweep = read_sweep(FORMAT_1 / f"{name}.yaml", default_seed=1)
    write_points(sweep, range(sweep.size), fresh)
    tables = [pd.read_parquet(path) for path in (stored, fresh)]
    for table in tables:
        table["status"] = table.status.str.partition(":")[0]
    pd.testing.assert_frame_equal(tables[1][tables[0].columns], tables[0], rtol=1e-9)
    old, new = (json.loads(pq.read_schema(path).metadata[b"orderupto"]) for path in (stored, fresh))
    assert old["format_version"] == 1 and old.keys() <= new.keys()
    assert (old["sweep"], old["seed"]) == (new["sweep"], new["seed"])


def test_a_format_1_chain_file_still_gives_the_published_plan():
    plan = orderupto.what_if(FORMAT_1 / "chain/chain.yaml").plan
    assert plan.cost == pytest.approx(19455.5, abs=0.05)  # Hsu and Lee (2011), Fig. 3
