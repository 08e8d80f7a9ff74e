"""`orderupto advise`: time and memory on a large catalogue, and its cost on awkward ones."""

import sys
import tempfile
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray

import orderupto
from benchmarks.measurement import Measurement, Usage, usage_of

KINDS = ("steady", "intermittent", "rising", "falling", "seasonal", "wandering")
ITEMS, WEEKS = 10_000, 156
SEEDS_BY_SIZE = {1: 20, 8: 10, 50: 4}
FIRST_SEED = 5000  # lower seeds were in view while the method was designed
LENGTHS = (36, 52, 104, 156, 520)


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


def whole_command(items: int) -> Usage:
    """From a long CSV file of all kinds of demand to the page and the tables."""
    demand = np.vstack([generate(kind, items // 5, WEEKS, 1) for kind in KINDS[:5]])
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "demand.csv")
        tidy(demand).to_csv(path, index=False)
        command = Path(sys.executable).with_name("orderupto")
        return usage_of([command, "advise", path, "--out", folder])


def speed() -> list[Measurement]:
    whole_command(5)  # fills the compiler's cache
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


def cost_ratio(kind: str, items: int) -> Measurement:
    """Held-out cost of the advice over the textbook rule's, as a mean over many catalogues."""
    ratios = []
    for weeks, seed in product(LENGTHS, range(SEEDS_BY_SIZE[items])):
        table = tidy(generate(kind, items, weeks, FIRST_SEED + seed))
        advice = orderupto.advise(orderupto.DemandHistory(table, "week", 52, (), {}))
        ratios.append(1 - np.nan_to_num(advice.saving))
    losses = sum(ratio > 1.02 for ratio in ratios)
    return Measurement(
        f"advise, cost over the textbook's: {kind}, catalogues of {items}",
        float(np.mean(ratios)),
        "×",
        f"{losses} of {len(ratios)} above 1.02; worst {max(ratios):.2f}",
        at_most=1.02,
    )


def measure(peers_python: Path) -> list[Measurement]:
    return speed() + [cost_ratio(kind, items) for kind, items in product(KINDS, SEEDS_BY_SIZE)]
