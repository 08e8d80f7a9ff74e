"""What each item's demand is like, and where it is not the steady AR(1) demand of the papers.

The tests take a matrix of items × periods.
"""

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.special import fdtrc

from orderupto.advice.arithmetic import Flags
from orderupto.advice.inputs.history import COMMON_SEASONS, AlignedDemand
from orderupto.declaration import Floats

SHORT = 30  # periods
_IDLE_SHARE = 0.25
_SIGNIFICANCE = 0.01
_NOTABLE_SHARE = 0.05  # of the variance; a long history makes any trifle significant
_HARMONICS = 6


def describe_items(matrix: AlignedDemand, season_length: int | None) -> pd.DataFrame:
    """`describe` for histories of any lengths, indexed by each item's place."""
    parts = []
    for length in np.unique(matrix.lengths):
        items = np.flatnonzero(matrix.lengths == length)
        demand = matrix.demand[matrix.first[items, None] + np.arange(length), items[:, None]]
        parts.append(describe(demand, season_length).set_index(items))
    return pd.concat(parts).sort_index()


def describe(demand: Floats, season_length: int | None) -> pd.DataFrame:
    """A row for each item: its statistics, and in `pattern` the assumptions that it breaks."""
    breaks = {
        "trend": has_trend(demand),
        "season": has_season(demand, season_length),
        "intermittent": is_intermittent(demand),
        "too short": np.full(len(demand), demand.shape[1] < SHORT),
    }
    found = (np.compress(row, list(breaks)) for row in np.column_stack(list(breaks.values())))
    return pd.DataFrame(
        {
            "pattern": [", ".join(names) or "steady" for names in found],
            "periods": demand.shape[1],
            "demand_mean": demand.mean(axis=1),
            "demand_sd": demand.std(axis=1),
            "demand_rho": autocorrelation(demand),
            "zero_share": (demand == 0).mean(axis=1),
        }
    )


def autocorrelation(demand: Floats) -> Floats:
    """ρ at lag 1, and 0 for constant demand."""
    centred = demand - demand.mean(axis=1, keepdims=True)
    rho = _slope(centred[:, 1:], centred[:, :-1], np.square(centred).sum(axis=1))
    return np.where(np.ptp(demand, axis=1) > 0, rho, 0.0)


def is_intermittent(demand: Floats) -> Flags:
    return (demand == 0).mean(axis=1) > _IDLE_SHARE


def has_trend(demand: Floats) -> Flags:
    clock = np.arange(1, demand.shape[1])
    return _chance(demand, np.ones((len(clock), 1)), clock[:, None]) < _SIGNIFICANCE


def has_season(demand: Floats, season_length: int | None) -> Flags:
    """Tried only where the history holds two whole seasons."""
    lengths = {None: COMMON_SEASONS, 7: (7, 365)}.get(season_length, (season_length,))
    clock = np.arange(1, demand.shape[1])
    line = np.vander(clock, 2)
    found = np.zeros(len(demand), dtype=bool)
    for length in lengths:
        if length and demand.shape[1] >= 2 * length:
            found |= _chance(demand, line, _waves(clock, length)) < _SIGNIFICANCE / len(lengths)
    return found


def _waves(clock: NDArray[np.int64], length: int) -> Floats:
    angles = 2 * np.pi / length * np.outer(clock, np.arange(1, min(_HARMONICS, length // 2) + 1))
    # The last sine of a short, even season is zero throughout.
    return np.hstack([np.cos(angles), np.sin(angles)])[:, : length - 1]


def _chance(demand: Floats, known: NDArray[np.number], extra: NDArray[np.number]) -> Floats:
    """The p-value of the F test that `extra` regressors add nothing to `known` ones and AR(1)."""
    freedom = len(known) - known.shape[1] - extra.shape[1] - 1
    if freedom < 1:
        return np.ones(len(demand))
    before = _unexplained(demand, known)
    after = _unexplained(demand, np.hstack([known, extra]))
    noise = 1e-20 * np.square(demand).sum(axis=1)
    with np.errstate(divide="ignore", invalid="ignore"):
        statistic = (before - after) / extra.shape[1] / (after / freedom)
    chance = fdtrc(extra.shape[1], freedom, statistic)
    return np.where(before - after > _NOTABLE_SHARE * before + noise, chance, 1.0)


def _unexplained(demand: Floats, regressors: NDArray[np.number]) -> Floats:
    """The sum of squares left by the regressors and the demand of the period before."""
    basis = np.linalg.qr(regressors.astype(float)).Q
    now, earlier = (part - part @ basis @ basis.T for part in (demand[:, 1:], demand[:, :-1]))
    # Unbounded, the period before would explain a smooth trend or season away.
    rho = np.clip(_slope(now, earlier, np.square(earlier).sum(axis=1)), -0.9, 0.9)
    return np.square(now - rho[:, None] * earlier).sum(axis=1)


def _slope(now: Floats, earlier: Floats, squares: Floats) -> Floats:
    return (now * earlier).sum(axis=1) / np.where(squares > 0, squares, np.inf)
