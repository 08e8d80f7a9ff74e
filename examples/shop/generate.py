"""Write the shop's sales and events: three years of made-up weeks. They are no real shop's."""

from pathlib import Path

import numpy as np
import pandas as pd

random = np.random.default_rng(2)
PAST, AHEAD = 150, 6
weeks = np.arange(PAST + AHEAD)
dates = pd.date_range("2023-01-02", periods=len(weeks), freq="7D", name="Week")


def peak(week: int, width: float) -> np.ndarray:
    """1 in that week of every year, and fading on both sides of it."""
    return np.exp(-np.square(((weeks - week + 26) % 52 - 26) / width))


on_offer = {"coffee": weeks % 10 == 1, "biscuits": weeks % 13 == 4}
rates = {
    "coffee": (110 + 0.2 * weeks) * (1 + 0.8 * on_offer["coffee"]),
    "tea": 60 + 45 * peak(2, 10),
    "cocoa": 15 + 70 * peak(50, 7),
    "biscuits": 90 * (1 + 0.8 * on_offer["biscuits"]),
    "honey": np.full(len(weeks), 25),
    "lemonade": 20 + 160 * peak(28, 8),
    "gift-box": 4 + 60 * peak(48, 3),
    "teapot": np.full(len(weeks), 0.7),
    "mug-2024": 12 * (weeks < 110),
}
sales = pd.DataFrame({item: random.poisson(rate) for item, rate in rates.items()}, dates)[:PAST]
sold_out = dates[PAST - 3 : PAST]
sales.loc[sold_out, "honey"] = 0

events = [("honey", week, "yes", "", "") for week in sold_out]
events += [(item, week, "", "yes", "") for item in on_offer for week in dates[on_offer[item]]]
events += [("advent-tea", week, "", "", 30) for week in dates[PAST:]]
columns = ["item", "period", "sold_out", "promotion", "forecast"]

folder = Path(__file__).parent
sales.to_csv(folder / "sales.csv", lineterminator="\n")
pd.DataFrame(events, columns=columns).to_csv(
    folder / "events.csv", index=False, lineterminator="\n"
)
