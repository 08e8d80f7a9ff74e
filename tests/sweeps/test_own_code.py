"""A user's own model and policy in a sweep, without Snakemake."""

import sys
import warnings
from contextlib import closing
from dataclasses import dataclass, replace
from datetime import date
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow.parquet as pq
import pytest
from scipy import stats

import orderupto
from orderupto import InputError, ModelWarning
from orderupto.errors import RunError
from orderupto.sweeps.own_code import OwnCode
from orderupto.sweeps.reading import make_sweep, read_sweep
from orderupto.sweeps.run import sweep
from orderupto.sweeps.store import merge_chunks, write_points
from orderupto.sweeps.summary import summarise


@pytest.fixture
def files(tmp_path, monkeypatch):
    """Write files into `work/`, from which the working folder is one step up."""
    monkeypatch.chdir(tmp_path)

    def write(contents):
        for name, text in contents.items():
            Path("work", name).parent.mkdir(parents=True, exist_ok=True)
            Path("work", name).write_text(text)
        return Path("work/sweep.yaml")

    return write


def in_chunks(content, size, folder):
    """The table that the workflow would merge, and its summary."""
    planned = replace(make_sweep("s", content, OwnCode(folder), 1), chunk_size=size)
    chunks = [folder / f"{index}.parquet" for index in range(planned.chunks)]
    for index, chunk in enumerate(chunks):
        write_points(planned, planned.chunk(index), chunk)
    merge_chunks(planned, chunks, folder / "merged.parquet")
    assert not list(folder.glob(".*"))
    return pq.read_table(folder / "merged.parquet"), summarise(folder / "merged.parquet")


def test_values_reach_the_function_as_they_were_typed(files):
    code = """
def types(count, share, price=1.0, periods=10, name="a", flag=False, items=(), rates=None, K=0):
    items.append(1)
    return {"types": " ".join(type(v).__name__ for v in (count, share, price, periods, flag, K)),
            "length": len(items), "rate": rates["x"]}
"""
    text = """
model: mine.py:types
fixed: {price: 2, periods: 1e3, items: [7]}
cases: cases.csv
vary: {count: {from: 1, to: 3, step: 2}, share: {from: 0, to: 1, count: 3}, rates.x: [0.5]}
"""
    cases = "k,Name,flag\n2,b,true\n"
    table = sweep(files({"mine.py": code, "sweep.yaml": text, "cases.csv": cases}))
    assert set(table.types) == {"int float float int bool int"}
    assert set(table.length) == {2} and set(table.rate) == {0.5} and set(table.name) == {"b"}
    assert table["count"].tolist() == [1, 1, 1, 3, 3, 3] and table.flag.dtype == bool


@dataclass
class Stock:
    level: float
    by_echelon: list


def uneven(n: int, seed):
    """Its columns and their types show only late, and the first points fail."""
    if n < 120:
        raise ValueError(f"{n} is too few")
    if n < 230:
        return {"level": n, "draw": np.random.default_rng(seed).random()}
    return Stock(n / 2, [1] * (n - 229))


def test_an_own_table_does_not_depend_on_the_chunks(tmp_path):
    content = {"model": uneven, "vary": {"n": {"from": 0, "to": 232, "step": 1}}}
    whole, summary = in_chunks(content, 1000, tmp_path)
    assert in_chunks(content, 77, tmp_path)[0].equals(whole)
    with pytest.warns(ModelWarning, match="113 ok, 0 invalid, 0 not converged, 120 failed"):
        table = sweep(content)
    pd.testing.assert_frame_equal(table, whole.to_pandas())
    entries = [f"by_echelon.{index}" for index in range(3)]
    assert list(table) == ["n", "seed", "level", "draw", "by_echelon", *entries, "status"]
    assert table.level[[229, 231]].tolist() == [229, 115.5]
    assert table["by_echelon.1"].count() == 2 and table.seed.is_unique
    assert table.draw[200] == uneven(200, table.seed[200])["draw"]
    assert table.status[3] == "failed: ValueError: 3 is too few"
    assert "in uneven" in summary.traceback and "evaluate.py" not in summary.traceback


def test_the_seeds_follow_the_sweeps_seed_and_a_fixed_one_is_shared():
    def seeds(**keys):
        return sweep({"model": uneven, "vary": {"n": range(120, 123)}} | keys).seed.tolist()

    assert seeds() == seeds(seed=1) and not set(seeds()) & set(seeds(seed=2))
    assert seeds(fixed={"seed": 5}) == [5, 5, 5]


def test_a_vectorised_function_gets_arrays_and_a_bad_point_fails_alone():
    calls = []

    def root(x, kind, scale=2):
        calls.append((len(x), kind, scale))
        if kind == "strict" and (x < 0).any():
            raise ArithmeticError
        return {"y": scale * np.abs(x) ** 0.5, "pair": np.stack([x, -x], axis=1), "one": 1}

    root.vectorised = True
    with pytest.warns(ModelWarning, match="1 failed"):
        table = sweep({"model": root, "vary": {"x": np.arange(-1, 99), "kind": ("lax", "strict")}})
    assert calls[0] == (100, "lax", 2) and len(calls) < 20
    assert table.status[1] == "failed: ArithmeticError" and table.one.sum() == 199
    good = table.drop(index=1)
    assert np.array_equal(good.y, 2 * good.x.abs() ** 0.5)
    assert np.array_equal(good["pair.1"], -good.x)


def test_a_function_may_pass_its_keywords_on_and_return_our_result():
    def tuned(gain=None, **rest):
        return orderupto.two_echelon(gain=gain, **rest)

    with pytest.warns(ModelWarning, match="first invalid: gain: 3 is not allowed"):
        table = sweep({"model": tuned, "fixed": {"rho": 0.7}, "vary": {"gain": [None, 1, 3]}})
    assert table.gain.round(5).tolist() == [0.30711, 1, 3]  # Table 2 of Hosoda and Disney (2006)


def test_a_function_that_fails_everywhere_raises_its_own_exception():
    with pytest.raises(ZeroDivisionError):
        sweep({"model": lambda x: {"y": x / 0}, "vary": {"x": [1, 2]}})


def test_a_sweep_with_no_valid_point_fails_and_says_why():
    with pytest.raises(InputError, match=r"(?s)no valid point.*rho: 1 is not allowed"):
        sweep({"model": "lagged-demand", "vary": {"rho": [1, 2]}})


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("x", "it must return a dict"),
        ("{'status': 1}", "rename that output"),
        ("{'y': {'z': 1}}", "the output 'y' is {'z': 1}"),
        ("{'y': 'none' if x == 1 else 2}", "'y' is text in one place and a number in another"),
    ],
)
def test_what_cannot_be_a_column_gets_a_message(body, message):
    with pytest.raises((TypeError, InputError), match=message):
        sweep({"model": eval(f"lambda x: {body}"), "vary": {"x": [1, 2]}})


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("model: mine.py", "name a function as FILE.py:function"),
        ("model: mien.py:cost", "mien.py: there is no such file"),
        ("model: mine.py:cots", "Did you mean 'cost'"),
        ("model: broken.py:cost", 'broken.py", line 1\n    def cost(:'),
        ("model: mine.py:cost", "demand: is missing"),
        ("model: mine.py:cost\nfixed: {demnd: 1}", "Did you mean 'demand'"),
        ("model: mine.py:cost\nfixed:\n  demand: 1,5", "decimal comma"),
        ("model: mine.py:cost\nfixed: {demand: 1, price: [1, 2]}", "put it under 'vary'"),
        ("model: mine.py:cost\nvary: {demand: [1], price: [dear]}", "'dear' is not a number"),
        ("model: mine.py:cost\ncases: [{demand: 1}, {price: 2}]", "case 2 lacks 'demand'"),
        ("model: mine.py:cost\ncases: cases.csv", "line 3: the cell of 'demand' is empty"),
        ("model: simulate\npolicy: mine.py:cost", "put it under 'fixed'"),
        ("model: simulate\nvary: {policy: [null, 'mine.py:rule']}", "unknown function 'rule'"),
    ],
)
def test_a_mistyped_reference_or_input_stops_the_sweep(files, text, message):
    code = "def cost(demand, price=1.0): return {}"
    path = files({"mine.py": code, "broken.py": "def cost(:", "sweep.yaml": text})
    files({"cases.csv": "demand,price\n1,2\n,3\n"})
    with pytest.raises(InputError, match=r"sweep\.yaml: ") as refusal:
        sweep(path)
    assert message in str(refusal.value)


IMPORTING = {
    "sweep.yaml": "model: code/random.py:total",
    "data.txt": "1000",
    "code/random.py": """
import numpy, helper
def total():
    from parts.late import LATE
    return {"sum": helper.VALUE + LATE + int(open("data.txt").read())}
""",
    "code/helper.py": "VALUE = 1",
    "code/parts/late.py": "from .deep import LATE",
    "code/parts/deep.py": "LATE = 20",
    "code/unused.py": "",
}


def test_edits_to_local_modules_are_seen_and_the_callers_imports_are_left_alone(files):
    path, search_path, standard = files(IMPORTING), list(sys.path), sys.modules["random"]
    assert sweep(path)["sum"][0] == 1021
    files({"code/helper.py": "VALUE = 2", "code/parts/deep.py": "LATE = 30"})
    assert sweep(path)["sum"][0] == 1032
    assert sys.path == search_path and sys.modules["random"] is standard
    assert not {"helper", "parts"} & set(sys.modules)


def test_a_job_refuses_code_that_changed_since_the_plan(files):
    with closing(OwnCode(Path("work"))) as code:
        read_sweep(files(IMPORTING), 1, code)
    assert {path.stem for path in code.hashes} == {"random", "helper", "late", "deep"}
    code.check_unchanged()
    files({"code/parts/deep.py": "LATE = 30"})
    with pytest.raises(RunError, match=r"deep\.py: changed while the sweep ran"):
        code.check_unchanged()


def test_a_policy_is_swept_beside_the_built_in_rule(files):
    code = """
def level(state, target, window=1):
    assert state.past_demand[:window].ndim == 2 and 1 / (window - 2)
    return target - state.position
"""
    text = """
model: simulate
fixed: {lead_times: [2], periods: 30, warm_up: 5, replications: 4}
cases:
  - {order_up_to: 210}
  - {policy: mine.py:level, policy_parameters.target: 210}
"""
    table = sweep(files({"mine.py": code, "sweep.yaml": text}))
    assert table["stock_sd.0"][1] == pytest.approx(table["stock_sd.0"][0], rel=1e-9)
    assert table.policy[1] == "mine.py:level"
    text = text.replace("  - {order_up_to: 210}\n", "")
    varied = text + "vary: {policy_parameters.window: {from: 1, to: 3, step: 1}}"
    with pytest.warns(ModelWarning):
        table = sweep(files({"sweep.yaml": varied}))
    assert table.status.tolist() == ["ok", "failed: ZeroDivisionError: division by zero", "ok"]


def test_a_warning_comes_once_with_its_first_row(tmp_path):
    def doubtful(x):
        if x >= 150:
            warnings.warn(f"{x / 7:.2f} % of demand is negative", ModelWarning, stacklevel=1)
        return {"y": x}

    content = {"model": doubtful, "vary": {"x": list(range(400))}}
    expected = ["21.43 % of demand is negative (first in row 150)"]
    assert list(in_chunks(content, 90, tmp_path)[1].warnings.values()) == expected
    with pytest.warns(ModelWarning) as heard:
        sweep(content)
    assert [str(each.message) for each in heard] == expected


@pytest.mark.parametrize("package", ["", "lab.models"])
def test_a_file_in_a_package_imports_from_it(files, package):
    code = f"def rate():\n    from {package}.rates import RATE\n    return {{'rate': RATE}}"
    inits = {"lab/__init__.py": "", "lab/models/__init__.py": "", "lab/models/mine.py": code}
    path = files(inits | {"sweep.yaml": "model: lab/models/mine.py:rate"})
    for rate in (1, 20):
        files({"lab/models/rates.py": f"RATE = {rate}"})
        assert sweep(path).rate[0] == rate
    with closing(OwnCode(path.parent)) as code:
        read_sweep(path, 1, code)
    assert len(code.hashes) == 4 and "lab" not in sys.modules


@pytest.mark.parametrize("cases", ["cases.csv", "[{label: a, rho: 0.7}, {label: b, gain: 1}]"])
def test_keywords_that_a_case_leaves_out_are_not_passed(files, cases):
    code = "def passed(**rest): return {'names': ' '.join(rest)}"
    text = f"model: mine.py:passed\ncases: {cases}"
    table = "Label,rho,gain\na,0.7,\nb,,1\n"
    table = sweep(files({"mine.py": code, "sweep.yaml": text, "cases.csv": table}))
    assert table.names.tolist() == ["rho", "gain"] and table.label.tolist() == ["a", "b"]


def test_arrays_and_frames_reach_the_function_as_such_and_afresh():
    def total(weights, sales, extra):
        weights *= 2
        return {"total": weights @ sales.units + extra.sum()}

    fixed = {"weights": np.array([1, 2]), "sales": pd.DataFrame({"units": [10, 100]})}
    table = sweep({"model": total, "fixed": fixed, "vary": {"extra": [pd.Series([1]), np.ones(2)]}})
    assert table.total.tolist() == [421, 422] and list(table.weights[1]) == [1, 2]


def test_whole_numbers_stay_whole_beside_others_and_where_they_are_optional():
    def kinds(limit, days: int | None = None, weeks: "int | None" = None):
        return {"kinds": " ".join(type(value).__name__ for value in (limit, days, weeks))}

    sobol = {"points": 1, "ranges": {name: {"from": 1, "to": 5} for name in ("days", "weeks")}}
    table = sweep({"model": kinds, "sobol": sobol, "vary": {"limit": [3, np.inf]}})
    assert table.kinds.tolist() == ["int int int", "float int int"]
    assert table.limit.tolist() == [3, np.inf]


def test_a_new_key_is_added_to_the_functions_own_default():
    def total(prices={"holding": 1}):  # noqa: B006
        return {"total": sum(prices.values())}

    assert sweep({"model": total, "vary": {"prices.backlog": [9]}}).total[0] == 10


def test_an_empty_list_fits_any_list():
    table = sweep({"model": lambda n: {"short": ["a"] * n}, "vary": {"n": [0, 1]}})
    assert list(map(list, table.short)) == [[], ["a"]]


def test_objects_that_vary_can_be_told_apart_in_the_table():
    objects = [stats.gamma(2, scale=5), partial(round, ndigits=1), date(2020, 1, 2), object()]
    table = sweep({"model": lambda x: {"y": 1}, "vary": {"x": objects}})
    assert table.x.tolist() == ["gamma(2, scale=5)", "round(ndigits=1)", "2020-01-02", "<object>"]
