"""Whether a run has reached a steady state, judged from its stock and orders alone.

In a steady state, any measure of a stretch of periods has the same distribution whenever the
stretch begins. So the first check compares the two halves of each replication, with a paired
t-test. Stock that wanders like a random walk passes that too often, because it wanders both ways.
The second check finds it: the replications spread out, and each stays on its own side.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri, stdtrit

from orderupto.declaration import Floats

# What is recorded of each ledger at a checkpoint.
RECORDED = ("total_stock", "total_stock_squared", "total_order", "total_order_squared", "stock")
# The chance that a settled run fails any of the tests.
FALSE_ALARMS = 0.001
_TESTS_AN_ECHELON = 4
# A run of few replications is cut into batches, to get enough pairs for the test.
_WANTED_PAIRS, _FEWEST_PAIRS = 16, 4
# The warm-up is 14 times the system's memory, so batches this long are nearly independent.
_BATCHES_A_WARM_UP = 8
# Where all replications may follow one cycle, the halves may cut it at different points. A
# difference that this many periods could make is then ignored.
_LONGEST_CYCLE = 50
# From the middle of a random walk to its end, the variance doubles.
_WANDERING_GROWTH = 1.2


@dataclass(frozen=True)
class SettlingCheck:
    """`edges` are the periods between the batches, of which each half has as many.

    The stock in period `middle`, if there is one, is compared with that in period `end`.
    """

    edges: range
    middle: int | None
    end: int
    may_cycle: bool

    @property
    def checkpoints(self) -> list[int]:
        return sorted({*self.edges, self.middle or self.end, self.end})

    def failure(self, records: Floats, usual_stocks: Floats, mean_demand: float) -> str | None:
        """What changed, if anything. `records` is checkpoints × RECORDED × lanes × echelons."""
        at = dict(zip(self.checkpoints, records, strict=True))
        level = FALSE_ALARMS / (_TESTS_AN_ECHELON * len(usual_stocks))
        rounding = 1e-9 * (mean_demand + np.abs(usual_stocks)) + 1e-150
        if (len(self.edges) // 2) * records.shape[2] >= _FEWEST_PAIRS:
            batches = np.diff([at[edge][:-1] for edge in self.edges], axis=0) / self.edges.step
            if found := self._drift(batches, usual_stocks, rounding, level):
                return found
        if self.middle is None:
            return None
        before, after = at[self.middle][-1], at[self.end][-1]
        for echelon in np.flatnonzero(_wanders(before, after, rounding, level)):
            return (
                f"the net stock of echelon {echelon} wanders: its standard deviation over the "
                f"replications grows from {before[:, echelon].std():.3g} in period {self.middle} "
                f"to {after[:, echelon].std():.3g} in period {self.end}"
            )
        return None

    def _drift(
        self, batches: Floats, usual_stocks: Floats, rounding: Floats, level: float
    ) -> str | None:
        # Each of these is halves × pairs × echelons.
        stock, stock_squared, order, order_squared = (
            each.reshape(2, -1, len(usual_stocks)) for each in batches.swapaxes(0, 1)
        )
        stock_sd, order_sd = (
            np.sqrt(np.maximum(square - mean**2, 1e-9 * square) + rounding**2)
            for mean, square in ((stock, stock_squared), (order, order_squared))
        )
        half = (self.edges[-1] - self.edges[0]) / 2
        share = min(_LONGEST_CYCLE / half, 1) if self.may_cycle else 1e-3
        # Logarithms keep the few largest replications of an exploding run from hiding the rest.
        measures = {
            "mean net stock": (stock + usual_stocks, stock, share * stock_sd.mean(axis=(0, 1))),
            "standard deviation of net stock": (stock_sd, np.log(stock_sd), share),
            "standard deviation of orders": (order_sd, np.log(order_sd), share),
        }
        for name, (shown, tested, ignored) in measures.items():
            change = tested[1] - tested[0]
            pairs = len(change)
            chance = -stdtrit(pairs - 1, level / 2) * change.std(axis=0, ddof=1) / pairs**0.5
            for echelon in np.flatnonzero(
                np.abs(change.mean(axis=0)) > np.maximum(chance, ignored)
            ):
                first, second = shown[..., echelon].mean(axis=1)
                return (
                    f"the {name} of echelon {echelon} moves from {first:.5g} in the first half "
                    f"of the run to {second:.5g} in the second, which is more than chance"
                )
        return None


def settling_check(
    *, warm_up: int, periods: int, replications: int, review_period: int, may_cycle: bool
) -> SettlingCheck:
    """Batches hold whole review periods, so that all of them are alike in a steady state."""
    affordable = _BATCHES_A_WARM_UP * (periods // 2) // max(warm_up, 1)
    count = max(min(-(-_WANTED_PAIRS // replications), affordable), 1)
    length = periods // (2 * count * review_period) * review_period
    end = warm_up + periods
    middle = end - end // (2 * review_period) * review_period
    # Early in a computed warm-up, stock may well be spreading out and remember its past.
    is_late_enough = may_cycle or middle >= warm_up
    return SettlingCheck(
        edges=range(warm_up, warm_up + 2 * count * length + 1, length) if length else range(0),
        middle=middle if is_late_enough and middle < end else None,
        end=end,
        may_cycle=may_cycle,
    )


def _wanders(before: Floats, after: Floats, rounding: Floats, level: float) -> Floats:
    """For each echelon, whether the replications spread out and keep their ranks (Spearman)."""
    count = len(before)
    if count < _FEWEST_PAIRS:
        return np.zeros(before.shape[1])
    # Ties are ranked in opposite orders, so that they never count as agreement.
    moves = _ranks(before) - _ranks(after[::-1])[::-1]
    correlation = 1 - 6 * np.square(moves).mean(axis=0) / (count**2 - 1)
    spreads = after.var(axis=0) > _WANDERING_GROWTH * before.var(axis=0) + rounding**2
    return spreads & (correlation * (count - 1) ** 0.5 > -ndtri(level))


def _ranks(values: Floats) -> Floats:
    return values.argsort(axis=0, kind="stable").argsort(axis=0).astype(float)
