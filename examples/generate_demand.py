"""Write the example histories: three years of made-up weekly demand. It is no real firm's."""

from pathlib import Path

import numpy as np
import pandas as pd

random = np.random.default_rng(1)
weeks = np.arange(156)
rates = {
    "steady-small": np.full(len(weeks), 12),
    "steady-medium": np.full(len(weeks), 60),
    "steady-large": np.full(len(weeks), 150),
    "erratic": random.gamma(8, 5, len(weeks)),
    "spiky": 45 + 40 * (random.random(len(weeks)) < 0.1),
    "growing": 30 + 0.3 * weeks,
    "seasonal": 50 + 20 * np.sin(2 * np.pi * weeks / 52),
    "spare-part": 5 * (random.random(len(weeks)) < 0.2),
}


def write(file: str, rates: dict[str, np.ndarray]) -> None:
    table = pd.DataFrame(
        {name: random.poisson(rate) for name, rate in rates.items()},
        index=pd.date_range("2023-01-02", periods=len(weeks), freq="7D", name="week"),
    )
    table.to_csv(Path(__file__).with_name(file), lineterminator="\n")


def peak(week: int, width: float) -> np.ndarray:
    """1 in that week of every year, and fading on both sides of it."""
    return np.exp(-np.square(((weeks - week + 26) % 52 - 26) / width))


write("generated-demand.csv", {f"generated-{name}": rate for name, rate in rates.items()})

shop = (1 + 0.9 * peak(49, 2)) * random.gamma(300, 1 / 300, len(weeks))  # busy before Christmas
seasonal = {
    "coffee": 140 + 0.2 * weeks,
    "tea": 60 + 45 * peak(2, 10),
    "cocoa": 15 + 70 * peak(50, 7),
    "lemonade": 20 + 160 * peak(28, 8),
    "biscuits": 90,
    "gift-box": 4 + 60 * peak(48, 3),
    "ice-tea": 8 + 70 * peak(30, 7),
    "teapot": 0.7,
}
write("seasonal-demand.csv", {name: shop * rate for name, rate in seasonal.items()})
