"""Generated demand with a known pattern is described as having it, and seldom otherwise."""

import numpy as np
import pytest
from scipy.signal import lfilter

from orderupto.advice.forecasting.patterns import describe

CLOCK = np.arange(156)
NOISE = np.random.default_rng(0).normal(0, 5, (200, 156))


@pytest.mark.parametrize(
    ("demand", "season_length", "pattern"),
    [
        (50 + NOISE, 52, "steady"),
        (50 + lfilter([1], [1, -0.6], NOISE), 52, "steady"),
        (np.full((1, 156), 0.1), 52, "steady"),
        (50 + 0.2 * CLOCK + NOISE, 52, "trend"),
        (1.0 + CLOCK[None], 52, "trend"),
        (50 + 15 * np.cos(2 * np.pi * CLOCK / 52) + NOISE, 52, "season"),
        (50 + 20 * (CLOCK % 12 == 3) + NOISE, None, "season"),
        (50 + CLOCK + 20 * (CLOCK % 4 == 0) + NOISE, 4, "trend, season"),
        (9.0 * (NOISE > 3), 52, "intermittent"),
        (50 + NOISE[:, :20], 52, "too short"),
    ],
)
def test_patterns(demand, season_length, pattern):
    assert (describe(demand, season_length)["pattern"] == pattern).mean() > 0.9


def test_statistics_are_those_of_the_process():
    found = describe(50 + lfilter([1], [1, -0.6], NOISE), 52).mean(numeric_only=True)
    assert found[["demand_mean", "demand_sd", "demand_rho"]].tolist() == pytest.approx(
        [50, 5 / 0.8, 0.6], rel=0.05
    )
