"""`orderupto advise`: time and memory on a large catalogue, and its cost against peers."""

import json
import math
import subprocess
import sys
import tempfile
import time
import warnings
from collections import defaultdict
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.special import ndtri
from scipy.stats import gmean

import orderupto
from benchmarks.measurement import Measurement, Usage, best_usage, usage_of
from orderupto.simulation.stock_point import StockPoint

KINDS = ("steady", "intermittent", "rising", "falling", "seasonal", "wandering")
ITEMS, WEEKS = 10_000, 156
SEEDS_BY_SIZE = {1: 20, 8: 4, 50: 2}
FIRST_SEED = 5000  # lower seeds were used for tuning
# Weeks of history, and the share of the seeds that each gets: a long one is slow and varies little.
LENGTHS = {36: 1, 52: 1, 104: 1, 156: 1, 520: 0.25}
COSTS = {
    "stock costs": {
        "lead_time": 2,
        "holding_cost": 1,
        "backlog_cost": 9,
        "regular_cost": 0,
        "overtime_cost": 0,
    },
    "capacity costs": {"regular_cost": 25, "overtime_cost": 50},  # and the other defaults
}
PLANNER, TEXTBOOK = "seasonal planner", "textbook rule"
WORST_RATIOS = {PLANNER: 1.05, TEXTBOOK: 1.02}  # of the advice's cost to theirs
FILE_KINDS = (".csv", ".tsv", ".xlsx", ".parquet")
# statsforecast needs an older pandas than the other peers, and so an environment of its own.
FORECASTERS_PYTHON = Path(".venv-forecasters/bin/python").absolute()
PEER_ITEMS, PEER_PERIODS = 10, 200


def generate(kind: str, items: int, weeks: int, seed: int) -> NDArray[np.float64]:
    """Items × weeks of whole units, with lognormal sizes and noise of 5 % to 35 % of the level."""
    random = np.random.default_rng([KINDS.index(kind), items, weeks, seed])
    shape, each, clock = (items, weeks), (items, 1), np.arange(weeks)
    size = random.lognormal(3.5, 1, each)
    if kind == "intermittent":
        sells = random.random(shape) < random.uniform(0.03, 0.4, each)
        return sells * np.ceil(random.exponential(size / 5, shape))
    season = clock / random.choice([13, 26, 52]) + random.random(each if seed % 2 else 1)
    level = {
        "steady": 0,
        "rising": random.uniform(0.3, 3, each) * clock / weeks,
        "falling": -random.uniform(0.3, 0.95, each) * clock / weeks,
        "seasonal": random.uniform(0.2, 0.8, each) * np.sin(2 * np.pi * season),
        "wandering": np.expm1(random.normal(0, 0.05, shape).cumsum(axis=1)),
    }[kind]
    noise = random.normal(1, random.uniform(0.05, 0.35), shape)
    return np.maximum(size * (1 + level) * noise, 0).round()


def tidy(demand: NDArray[np.float64]) -> pd.DataFrame:
    names = [f"item-{number}" for number in range(len(demand))]
    weeks = pd.date_range("2023-01-02", periods=demand.shape[1], freq="7D")
    index = pd.MultiIndex.from_product([names, weeks], names=["item", "period"])
    return pd.DataFrame({"demand": demand.ravel()}, index).reset_index()


def weekly(demand: NDArray[np.float64]) -> orderupto.DemandHistory:
    return orderupto.DemandHistory(tidy(demand), "week", 52, (), {})


def whole_command(items: int) -> Usage:
    """From a long CSV file of all kinds of demand to the page and the tables."""
    demand = np.vstack([generate(kind, items // 5, WEEKS, 1) for kind in KINDS[:5]])
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "demand.csv")
        tidy(demand).to_csv(path, index=False)
        command = Path(sys.executable).with_name("orderupto")
        return best_usage(lambda: usage_of([command, "advise", path, "--out", folder]))


def speed() -> list[Measurement]:
    whole_command(5)  # fills the caches
    half, full = whole_command(ITEMS // 2), whole_command(ITEMS)
    name = f"advise, {ITEMS:,} items × {WEEKS} weeks"
    both = f"{full.seconds:.1f} s against {half.seconds:.1f} s"
    return [
        Measurement(f"{name}: time", full.seconds, "s", "the whole command", at_most=60),
        Measurement(f"{name}: memory", full.peak_megabytes, "MB", "peak", at_most=1000),
        Measurement(
            f"{name}: time over half as many", full.seconds / half.seconds, "×", both, at_most=2.4
        ),
    ]


def over_rivals(advice: orderupto.AdviceResult) -> dict[str, float]:
    """The advice's cost in the last third, divided by that of each rival."""
    return {PLANNER: 1 - advice.planner_saving, TEXTBOOK: 1 - advice.saving}


def generated_costs(case: tuple[str, str, int]) -> list[Measurement]:
    """For one kind of demand and size of catalogue, as a mean in which lengths count alike."""
    costs, kind, items = case
    warnings.simplefilter("ignore", orderupto.ModelWarning)  # of a last week that is low by chance
    runs = [
        {"weeks": weeks}
        | over_rivals(orderupto.advise(weekly(generate(kind, items, weeks, seed)), **COSTS[costs]))
        for weeks, share in LENGTHS.items()
        for seed in range(FIRST_SEED, FIRST_SEED + math.ceil(share * SEEDS_BY_SIZE[items]))
    ]
    ratios = pd.DataFrame(runs).fillna(1).set_index("weeks")  # NaN if the rival cost nothing
    return [
        Measurement(
            f"advise, cost over the {rival}'s with {costs}: {kind}, catalogues of {items}",
            float(ratios[rival].groupby("weeks").mean().mean()),
            "×",
            f"{(ratios[rival] > limit).sum()} of {len(ratios)} above {limit}; "
            f"worst {ratios[rival].max():.2f}",
            at_most=limit,
        )
        for rival, limit in WORST_RATIOS.items()
    ]


def catalogue_costs(histories: dict[str, orderupto.DemandHistory]) -> Iterator[Measurement]:
    for kind, costs in COSTS.items():
        found = {n: over_rivals(orderupto.advise(each, **costs)) for n, each in histories.items()}
        for rival, limit in WORST_RATIOS.items():
            ratios = pd.DataFrame(found).loc[rival]
            name = f"advise, cost over the {rival}'s with {kind}"
            detail = ", ".join(f"{file} {ratio:.2f}" for file, ratio in ratios.items())
            yield Measurement(f"{name}: mean", ratios.mean(), "×", detail)
            yield Measurement(f"{name}: worst", ratios.max(), "×", "", at_most=limit)


def against_statsforecast(histories: dict[str, orderupto.DemandHistory]) -> Iterator[Measurement]:
    """With stock costs, on a sample of each catalogue, since the peer is slow.

    `advise` steps all items at once, so its time is the sample's share of the whole catalogue's.
    """
    costs, ratios, seconds = COSTS["stock costs"], defaultdict(list), defaultdict(float)
    for history in histories.values():
        wide = history.table.pivot(index="period", columns="item", values="demand")
        wide = wide.tail(PEER_PERIODS).dropna(axis=1)
        wide = wide.iloc[:, :: max(wide.shape[1] // PEER_ITEMS, 1)].iloc[:, :PEER_ITEMS]
        if wide.empty or len(wide) < 24:
            continue
        recent = history.table[history.table["period"].isin(wide.index)].reset_index(drop=True)
        start = time.process_time()
        everything = orderupto.advise(replace(history, table=recent), **costs)
        seconds["advise"] += (time.process_time() - start) * wide.shape[1] / len(everything.items)
        table = wide.melt(value_name="demand", ignore_index=False).reset_index()
        advice = orderupto.advise(replace(history, table=table), **costs)
        ratios["advise"].append(1 - advice.planner_saving)
        question = {
            "series": wide.T.to_numpy().tolist(),
            "season_length": history.season_length or 1,
            "lead_time": costs["lead_time"],
        }
        command = [FORECASTERS_PYTHON, "-m", "benchmarks.peers.forecasters"]
        reply = subprocess.check_output(command, input=json.dumps(question).encode())
        for model, answer in json.loads(reply).items():
            cost = order_up_to_cost(wide.to_numpy(), np.transpose(answer["forecasts"]), costs)
            ratios[model].append(cost / advice.items["planner_holdout_cost"].sum())
            seconds[model] += answer["seconds"]
    ours, our_seconds = gmean(ratios.pop("advise")), seconds["advise"]
    for model, theirs in ratios.items():
        name = f"advise against statsforecast's {model}"
        both = f"{ours:.2f} against {gmean(theirs):.2f} of the planner's"
        yield Measurement(f"{name}: cost", ours / gmean(theirs), "×", both, at_most=1)
        both = f"{our_seconds:.1f} s against {seconds[model]:.1f} s of processor time"
        yield Measurement(
            f"{name}: time an item", our_seconds / seconds[model], "×", both, at_most=1
        )


def order_up_to_cost(demand: NDArray, forecasts: NDArray, costs: dict) -> float:
    """A period in the last third, with safety stock from the forecasts' recent absolute errors.

    `forecasts` are of the lead time's demand, made in each of the last so many periods.
    """
    lead_time, holding, backlog = (
        costs[name] for name in ("lead_time", "holding_cost", "backlog_cost")
    )
    held_out, demand = len(demand) - 2 * len(demand) // 3, demand[-len(forecasts) :]
    errors = pd.DataFrame(demand).rolling(lead_time).sum() - pd.DataFrame(forecasts).shift(
        lead_time
    )
    sd = 1.25 * errors.abs().ewm(alpha=0.05).mean().fillna(0).to_numpy()
    levels = forecasts + ndtri(backlog / (holding + backlog)) * sd
    nothing = np.zeros((lead_time, demand.shape[1]))
    point, paid = StockPoint(stock=nothing[0], under_way=nothing), []
    for faced, level in zip(demand, levels, strict=True):
        point.serve(faced)
        point.order(np.maximum(level - point.position, 0))
        paid.append(np.maximum(holding * point.stock, -backlog * point.stock).sum())
    return float(np.mean(paid[-held_out:]))


def measure(peers_python: Path, folder: Path | None = None) -> Iterator[Measurement]:
    """On the demand files in `folder` or, without one, on generated demand."""
    if folder:
        files = sorted(path for path in folder.iterdir() if path.suffix in FILE_KINDS)
        if not files:
            sys.exit(f"{folder} has no file that ends in {', '.join(FILE_KINDS)}")
        histories = {path.stem: orderupto.read_demand(path) for path in files}
        yield from catalogue_costs(histories)
    else:
        yield from speed()
        with ProcessPoolExecutor() as pool:  # these are not timed
            for found in pool.map(generated_costs, product(COSTS, KINDS, SEEDS_BY_SIZE)):
                yield from found
        histories = {kind: weekly(generate(kind, PEER_ITEMS, WEEKS, FIRST_SEED)) for kind in KINDS}
    if not FORECASTERS_PYTHON.exists():
        sys.exit(f"{FORECASTERS_PYTHON} is missing; `make bench` installs it")
    yield from against_statsforecast(histories)
