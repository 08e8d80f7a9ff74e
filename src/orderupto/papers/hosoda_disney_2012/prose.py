"""The values that the published file quotes in its prose, in the order that it quotes them."""

from orderupto.models.lagged_demand import HD_GAIN
from orderupto.papers.hosoda_disney_2012 import position
from orderupto.papers.hosoda_disney_2012.setting import by_rho
from orderupto.replication.run import Run


def quoted(run: Run) -> dict[str, list[float]]:
    without_lag, tuned = by_rho(run, "out", lag=0), by_rho(run, "generalised")
    growths = [(100 * (position.growth(lag) - 1), lag) for lag in position.LAGS]
    return {
        "claims": [2],  # HD orders the mean of this many demands
        "not_checked": [3, 4],
        "outcome": [(tuned.cost <= without_lag.cost).sum(), len(tuned)],
        "The inventory position lacks τ orders": [position.DELAY, *growths[0], *growths[1]],
        "The condition in Property 6": [HD_GAIN, 1],
    }
