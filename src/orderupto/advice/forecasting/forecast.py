"""Forecasts for every item, made one period at a time from what was known in that period."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from orderupto.advice.arithmetic import Flags, Smoothed, is_whole, ratio
from orderupto.advice.forecasting.blend import Blend
from orderupto.advice.forecasting.life_cycle import LifeCycle
from orderupto.advice.forecasting.off_season import OffSeason, SeasonOnly
from orderupto.advice.forecasting.outliers import Outliers
from orderupto.advice.forecasting.record import DemandRecord
from orderupto.advice.forecasting.stock_outs import demand_beyond
from orderupto.advice.forecasting.uncertainty import FAR, Uncertainty, lead_sum
from orderupto.advice.forecasting.uplift import Uplift
from orderupto.advice.inputs.events import Events
from orderupto.advice.inputs.history import AlignedDemand
from orderupto.declaration import Floats, Integers

TEXTBOOK_ALPHA = 0.2
_GUESSED_SD = 0.3  # of a period's demand, where our own errors do not tell


@dataclass(frozen=True)
class ItemForecasts:
    """What is expected at the end of a period. The last axis runs over the items."""

    path: Floats  # row k: demand in k + 1 periods
    level: Floats  # demand a period, without season or uplift
    alpha: Floats  # the weight of the latest demand in the level
    lead_demand: Floats  # the sum of the path over the lead time and any wait for a review
    sd: Floats  # of the error in that sum
    near_sd: Floats  # of the error in the next period, at a demand of `level`
    far_sd: Floats  # the same, FAR periods ahead
    uplift: Floats | float = 1.0  # the factor in the path that is due to promotions and prices

    def ahead(self, periods: Integers) -> Floats:
        """Demand so many periods ahead, with a number of periods for each item."""
        if (periods == periods[..., :1]).all():  # the same, only faster
            return self.path[periods[..., 0] - 1].copy()
        return self.path[periods - 1, np.arange(self.path.shape[1])]

    @property
    def path_sd(self) -> Floats:
        """Of each row of the path. The variance is taken to grow in a straight line."""
        growth = np.maximum(self.far_sd**2 - self.near_sd**2, 0) / (FAR - 1)
        variance = self.near_sd**2 + growth * np.arange(len(self.path))[:, None]
        return np.sqrt(variance * ratio(self.path * self.uplift, self.level, 1))


class Forecaster:
    """Call `add` once for each period. After an item's last row, its sales count as 0.

    `spans` are the periods of demand that each item's order has to cover.
    """

    latest: ItemForecasts

    def __init__(
        self, matrix: AlignedDemand, events: Events, spans: Integers, horizon: int
    ) -> None:
        self._matrix, self._events, self._spans, self._horizon = matrix, events, spans, horizon
        self.record = record = DemandRecord(matrix)
        self.life_cycle = LifeCycle(record)
        self.outliers = Outliers(record, self.life_cycle.shortest_stop)
        self._blend, self._off_season = Blend(record, spans), OffSeason(record)
        self._uncertainty = Uncertainty(record, spans)
        has_drivers = events.promotion is not None or events.price is not None
        self._uplift = Uplift(events) if has_drivers else None
        self._expected = np.zeros(len(spans))  # in the coming period, without uplift
        self._whole = np.ones(len(spans), bool)
        self.is_season_only = np.zeros(len(spans), bool)

    @property
    def has_stopped(self) -> Flags:
        return self.life_cycle.has_stopped & ~self.is_season_only

    def add(self, period: int) -> Floats:
        """Returns the period's demand: its sales or, where it sold out, an estimate."""
        sales = self._matrix.demand[period]
        self._whole &= is_whole(sales)
        demand, hidden = self._demand(period, sales)
        if self._uplift:
            seen = (period >= self._matrix.first) & ~hidden
            self._uplift.learn(period, demand, self._expected, seen)
        uplift = self._uplift.ahead(period, self._horizon + 1) if self._uplift else None
        self.record.add(demand if uplift is None else demand / uplift[0], hidden)
        self.outliers.check(self._expected)
        self.life_cycle.add()

        path, level, alpha = self._blend.add(self.life_cycle.share_sold, self._horizon)
        errors = self._uncertainty.add(path, level)
        forecast = ItemForecasts(path, level, alpha, lead_sum(path, self._spans), *errors)
        self.is_season_only[:] = False
        for found in self._off_season.forecasts(self._horizon, self.life_cycle.is_resting):
            self._use_last_years(forecast, found)
        stopped = np.flatnonzero(self.has_stopped)
        for values in (path, forecast.lead_demand, *errors):
            values[..., stopped] = 0
        self._expected = path[0]
        if (peaks := self.outliers.peaks(self._horizon)) is not None:
            forecast = self._with_peaks(forecast, peaks * ~self.has_stopped)
        self.latest = forecast if uplift is None else self._lifted(forecast, uplift[1:])
        return np.where(self._whole, np.round(demand), demand)

    def today(self) -> ItemForecasts:
        """The latest forecast, with the planner's own figures where there are any."""
        ours = self.latest
        if self._events.forecast is None:
            return ours
        theirs = self._events.forecast[len(self._matrix.demand) :][: self._horizon]
        path = np.where(np.isnan(theirs), ours.path, theirs)
        lead_demand = lead_sum(path, self._spans)
        # Our errors are scaled to the new figures, unless they come from far smaller demand.
        mean = lead_demand / self._spans
        guess = _GUESSED_SD * mean * np.sqrt(self._spans)
        scaled = ours.sd * np.sqrt(ratio(lead_demand, ours.lead_demand))
        is_guess = ~(scaled <= np.maximum(guess, ours.sd)) & ~np.isnan(theirs).all(axis=0)
        level = np.where(mean > 0, mean, path.max(axis=0))
        return replace(
            ours,
            path=path,
            lead_demand=lead_demand,
            sd=np.where(is_guess, np.maximum(guess, ours.sd * (mean > 0)), np.nan_to_num(scaled)),
            level=np.where(is_guess, level, ours.level),
            near_sd=np.where(is_guess, _GUESSED_SD * level, ours.near_sd),
            far_sd=np.where(is_guess, 0, ours.far_sd),
        )

    def _demand(self, period: int, sales: Floats) -> tuple[Floats, Flags]:
        """And whether a stock-out hid it, so that it says nothing about the forecast's errors."""
        demand, hidden = sales.copy(), np.zeros(len(sales), bool)
        if self._events.sold_out is not None and period:
            out = self._events.sold_out[period] & (period > self._matrix.first)
            if out.any():
                # A stock-out is first noticed when someone asks for at least one unit.
                least = np.maximum(sales, self._whole & ~self._events.sold_out[period - 1])
                demand[out], hidden[out] = demand_beyond(
                    least[out], self.latest.path[0, out], self.latest.path_sd[0, out]
                )
        return demand, hidden

    def _use_last_years(self, forecast: ItemForecasts, found: SeasonOnly) -> None:
        items = found.items
        self.is_season_only[items] = True
        path = np.maximum(found.path, forecast.path[:, items] * found.is_early)
        forecast.path[:, items], forecast.level[items] = path, 1
        forecast.lead_demand[items] = lead_sum(forecast.path, self._spans)[items]
        forecast.sd[items] = np.sqrt(found.dispersion * forecast.lead_demand[items])
        forecast.near_sd[items] = forecast.far_sd[items] = np.sqrt(found.dispersion)

    def _with_peaks(self, forecast: ItemForecasts, peaks: Floats) -> ItemForecasts:
        extra = lead_sum(peaks, self._spans)
        return replace(
            forecast,
            path=forecast.path + peaks,
            lead_demand=forecast.lead_demand + extra,
            sd=np.hypot(forecast.sd, _GUESSED_SD * extra),
        )

    def _lifted(self, forecast: ItemForecasts, uplift: Floats) -> ItemForecasts:
        path = forecast.path * uplift
        lead_demand = lead_sum(path, self._spans)
        sd = forecast.sd * ratio(lead_demand, forecast.lead_demand, 1)
        return replace(forecast, path=path, lead_demand=lead_demand, sd=sd, uplift=uplift)


def textbook_forecasts(
    matrix: AlignedDemand, spans: Integers, horizon: int
) -> Iterator[ItemForecasts]:
    """Exponential smoothing, with its errors measured in the same way."""
    record, smoothed = DemandRecord(matrix), Smoothed(TEXTBOOK_ALPHA)
    uncertainty, alpha = Uncertainty(record, spans), np.full(len(spans), TEXTBOOK_ALPHA)
    for demand, live in zip(matrix.demand, matrix.live, strict=True):
        record.add(demand, ~live)
        level = smoothed.add(demand, live)
        path = np.broadcast_to(level, (horizon, len(spans)))
        yield ItemForecasts(path, level, alpha, spans * level, *uncertainty.add(path, level))
