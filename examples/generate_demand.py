"""Write generated-demand.csv: three years of made-up weekly demand. It is no real firm's."""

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
table = pd.DataFrame(
    {f"generated-{name}": random.poisson(rate) for name, rate in rates.items()},
    index=pd.date_range("2023-01-02", periods=len(weeks), freq="7D", name="week"),
)
table.to_csv(Path(__file__).with_name("generated-demand.csv"), lineterminator="\n")
