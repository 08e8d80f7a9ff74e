"""A sweep that may be slow is split among the cores, and its table stays the same."""

from dataclasses import replace

import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from orderupto import InputError
from orderupto.files.atomic import write_text
from orderupto.pipeline.config import Config
from orderupto.pipeline.planning import make_plan, with_keys
from orderupto.sweeps.columns import common_schema, with_schema
from orderupto.sweeps.own_code import OwnCode
from orderupto.sweeps.reading import make_sweep
from orderupto.sweeps.store import merge_chunks, tables, write_points
from tests.checkout import PROJECT

GRID = "\nvary: {sigma: {from: 1, to: 1000, step: 1}}"


@pytest.fixture
def planned(tmp_path):
    def planned(text, cores, top=""):
        (tmp_path / "mine.py").write_text(f"{top}\ndef f(sigma): return {{}}")
        (tmp_path / "s.yaml").write_text(text + GRID)
        config = Config(seed=1, sweeps=[str(tmp_path / "s.yaml")], out=str(tmp_path / "out"))
        return with_keys(make_plan(PROJECT, config), cores)

    return planned


@pytest.mark.parametrize(
    ("text", "cores", "chunks"),
    [
        ("model: mine.py:f", 8, 16),
        ("model: mine.py:f", 1, 1),
        ("model: simulate", 2, 4),
        ("model: simulate", 10**9, 1000),
        ("model: simulate\nchunk_size: 500", 8, 2),
        ("model: two-echelon", 8, 1),
    ],
)
def test_own_code_and_simulations_use_all_cores(planned, text, cores, chunks):
    assert planned(text, cores).sweeps["s"].chunks == chunks


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("LOG = open('log.txt', 'w'); LOG.close()", "opens a file"),
        ("pathlib.Path('log.txt').open(mode='wb').close()", "opens a file"),
        ("RNG = np.random.default_rng(42)", "seeds a random generator"),
        ("RNG: object = np.random.RandomState(seed=0)", "seeds a random generator"),
        ("LOG = open('log.txt', 'a'); LOG.close()", None),
        ("LOG = open(f'{os.getpid()}.txt', 'w'); LOG.close()", None),
        ("RNG = np.random.default_rng()", None),
        ("if __name__ == '__main__': np.random.seed(1)", None),
    ],
)
def test_code_that_would_go_wrong_in_several_jobs_is_one_job_and_says_why(planned, line, cause):
    top = f"import os, pathlib, numpy as np\n{line}"
    plan = planned("model: mine.py:f", 2, top)
    assert plan.sweeps["s"].chunks == (1 if cause else 4)
    assert (f"mine.py, line 2, {cause}" in str(plan)) == bool(cause)
    assert planned("model: mine.py:f\nchunk_size: 500", 2, top).sweeps["s"].chunks == 2


def test_finished_chunks_are_kept_when_the_cores_change(planned):
    first = planned("model: simulate", 2)
    assert len(planned("model: simulate", 8).chunks("s")) == 16
    write_text(first.chunks("s")[0], "")
    assert planned("model: simulate", 8).chunks("s") == first.chunks("s")


def test_two_files_of_one_name_are_refused():
    with pytest.raises(InputError, match=r"b/s\.yaml: has the same name as a/s\.yaml"):
        make_plan(PROJECT, Config(seed=1, sweeps=["a/s.yaml", "b/s.yaml"]))


def test_a_first_chunk_with_no_valid_point_moves_no_column(tmp_path):
    fixed = {"periods": 20, "replications": 2}
    content = {"model": "simulate", "fixed": fixed, "vary": {"lead_times": [[0], [1], [2, 1]]}}
    sweep = replace(make_sweep("s", content, OwnCode(tmp_path), 1), chunk_size=1)
    chunks = [tmp_path / f"{index}.parquet" for index in range(3)]
    for index, chunk in enumerate(chunks):
        write_points(sweep, sweep.chunk(index), chunk)
    merge_chunks(sweep, chunks, tmp_path / "merged.parquet")
    write_points(sweep, range(3), tmp_path / "whole.parquet")
    merged, whole = (pq.read_table(tmp_path / f"{name}.parquet") for name in ("merged", "whole"))
    assert merged.equals(whole, check_metadata=True)


NUMBERS = st.sampled_from([None, True, 2, 0.5])
LISTS = st.lists(st.sampled_from([1, 2.5]), max_size=3)
RETURNED = st.none() | st.fixed_dictionaries(
    {}, optional={"a": NUMBERS, "first": LISTS, "x": NUMBERS, "second": LISTS, "b": st.just("text")}
)


@given(st.lists(RETURNED, min_size=2, max_size=6), st.integers(1, 3))
@example([{"first": [2.5]}, {"first": [1, 1]}], 1)
@example([{"first": [], "second": [1]}, {"first": [1]}, {"second": [1, 1], "first": [1, 1]}], 1)
def test_the_table_of_any_own_model_is_the_same_however_it_is_split(returned, size):
    content = {"model": lambda x: returned[x], "vary": {"x": list(range(len(returned)))}}
    sweep = replace(make_sweep("s", content, OwnCode(PROJECT), 1), chunk_size=size)
    ((whole, _),) = tables(sweep, range(sweep.size))
    parts = [next(tables(sweep, sweep.chunk(index)))[0] for index in range(sweep.chunks)]
    schema = common_schema(part.schema for part in parts)
    assert pa.concat_tables(with_schema(part, schema) for part in parts).equals(whole)
