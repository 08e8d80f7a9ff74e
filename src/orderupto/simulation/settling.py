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
from orderupto.simulation.replications import Experiment

# The chance that a settled run fails any of the tests. It is small, as a sweep has many rows.
FALSE_ALARMS = 1e-4
_TESTS_AN_ECHELON = 4
# A change of less than this many standard deviations of demand is too small to matter.
_NEGLIGIBLE = 0.01
# A run of few replications is cut into batches, to get enough pairs for the test.
_WANTED_PAIRS, _FEWEST_PAIRS = 16, 4
# The warm-up is 14 times the system's memory, so batches this long are nearly independent.
_BATCHES_A_WARM_UP = 8
# Under a user's policy, (s, S) or constant demand, all replications may follow one cycle, which
# the halves cut at different points. A difference that this many periods could make is ignored.
_LONGEST_CYCLE = 50
# To see several cycles of a user's policy, a shorter run is checked with the end of its warm-up.
_SHORTEST_FOR_A_POLICY = 400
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
    usual_stocks: Floats
    negligible: Floats

    @property
    def checkpoints(self) -> list[int]:
        return sorted({*self.edges, self.middle or self.end, self.end})

    def failure(self, records: Floats) -> str | None:
        """What changed, if anything. `records` is checkpoints × RECORDED × lanes × echelons."""
        at = dict(zip(self.checkpoints, records, strict=True))
        level = FALSE_ALARMS / (_TESTS_AN_ECHELON * len(self.usual_stocks))
        replications, found = records.shape[2], None
        if (len(self.edges) // 2) * replications >= _FEWEST_PAIRS:
            batches = np.diff([at[edge][:-1] for edge in self.edges], axis=0) / self.edges.step
            found = self._drift(batches, level)
        if not found and self.middle and replications >= _FEWEST_PAIRS:
            # This test needs two things at once, so each may be likelier by chance.
            found = self._wandering(at[self.middle][-1], at[self.end][-1], 10 * level)
        return found

    def _drift(self, batches: Floats, level: float) -> str | None:
        # Each of these is halves × pairs × echelons.
        stock, stock_squared, order, order_squared = (
            each.reshape(2, -1, len(self.usual_stocks)) for each in batches.swapaxes(0, 1)
        )
        stock_sd, order_sd = (
            np.sqrt(np.maximum(square - mean**2, 1e-9 * square))
            for mean, square in ((stock, stock_squared), (order, order_squared))
        )
        first, half = self.edges[0] + 1, (self.edges[-1] - self.edges[0]) // 2
        share = min(_LONGEST_CYCLE / half, 1) if self.may_cycle else 1e-3
        small_move = share * stock_sd.mean(axis=(0, 1))
        # Each measure as shown and as tested, and the change in it to ignore. Logarithms keep the
        # few largest replications of an exploding run from hiding the rest.
        measures = {"mean net stock": (stock + self.usual_stocks, stock, small_move)}
        for name, sd in ("net stock", stock_sd), ("orders", order_sd):
            logarithm = np.log(np.hypot(sd, self.negligible))
            measures[f"standard deviation of {name}"] = sd, logarithm, share
        for name, (shown, tested, ignored) in measures.items():
            change = tested[1] - tested[0]
            pairs = len(change)
            chance = -stdtrit(pairs - 1, level / 2) * change.std(axis=0, ddof=1) / pairs**0.5
            is_significant = abs(change.mean(axis=0)) > np.maximum(chance, ignored)
            halves = shown.mean(axis=1)
            matters = np.ptp(halves, axis=0) > self.negligible
            for echelon in np.flatnonzero(is_significant & matters):
                before, after = halves[:, echelon]
                return (
                    f"the {name} of echelon {echelon} is {before:.5g} in periods {first} to "
                    f"{first + half - 1} and {after:.5g} in the next {half}, which is a larger "
                    "change than chance explains"
                )
        return None

    def _wandering(self, before: Floats, after: Floats, level: float) -> str | None:
        count = len(before)
        # Spearman's correlation. Ties are ranked in opposite orders, so they never seem to agree.
        moves = _ranks(before) - _ranks(after[::-1])[::-1]
        correlation = 1 - 6 * np.square(moves).mean(axis=0) / (count**2 - 1)
        keeps_ranks = correlation * (count - 1) ** 0.5 > -ndtri(level)
        spreads = after.var(axis=0) > _WANDERING_GROWTH * before.var(axis=0) + self.negligible**2
        for echelon in np.flatnonzero(keeps_ranks & spreads):
            return (
                f"the net stock of echelon {echelon} wanders, so that its standard deviation over "
                f"the replications grows from {before[:, echelon].std():.3g} in period "
                f"{self.middle} to {after[:, echelon].std():.3g} in period {self.end}"
            )
        return None


def settling_check(run: Experiment) -> SettlingCheck:
    """Batches hold whole review periods, so that all of them are alike in a steady state."""
    review, end = run.rules[0].review_period, run.warm_up + run.periods
    periods = max(run.periods, _SHORTEST_FOR_A_POLICY if run.own else 0)
    affordable = _BATCHES_A_WARM_UP * (periods // 2) // run.warm_up
    count = max(min(-(-_WANTED_PAIRS // run.replications), affordable), 1)
    length = periods // (2 * count * review) * review
    start = end - periods
    # An even number of reviews apart, so that a rule that overshoots by turns keeps its side too.
    middle = end - end // (4 * review) * (2 * review)
    # Early in a computed warm-up, stock may well be spreading out and remember its past.
    is_late_enough = run.own or middle >= run.warm_up
    usual_stocks = np.array([each.stock for each in run.baselines], dtype=float)
    rounding = 1e-9 * (run.source.mean + abs(usual_stocks)) + 1e-150
    has_reorder_point = run.rules[0].reorder_point < np.inf
    return SettlingCheck(
        edges=range(start, start + 2 * count * length + 1, length) if length else range(0),
        middle=middle if is_late_enough and middle < end else None,
        end=end,
        may_cycle=run.own is not None or has_reorder_point or run.source.shock_sd == 0,
        usual_stocks=usual_stocks,
        negligible=np.add(rounding, _NEGLIGIBLE * run.source.shock_sd),
    )


def _ranks(values: Floats) -> Floats:
    return values.argsort(axis=0, kind="stable").argsort(axis=0).astype(float)
