"""What the advice held back, capped or doubts about an item, in plain words."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from orderupto.advice.arithmetic import Flags, ratio
from orderupto.advice.forecasting.forecast import Forecaster
from orderupto.advice.forecasting.record import year_lengths
from orderupto.advice.forecasting.uncertainty import lead_sum
from orderupto.advice.inputs.history import AlignedDemand
from orderupto.advice.inputs.items import ItemInputs
from orderupto.advice.ordering.backtest import Today
from orderupto.advice.ordering.targets import Known, protection_periods
from orderupto.declaration import Floats
from orderupto.demand_files.vocabulary import counted

_FEW_PERIODS = 8
_NOTABLE_UPLIFT = 0.1
_FAR_ABOVE, _LATELY = 3, 4  # times the largest demand of so many periods
_IF_AGAIN = "It sold at this time last year; if it will again, give a forecast."
_Found = Iterator[tuple[int, str]]  # an item's place, and a sentence about it


def item_flags(
    matrix: AlignedDemand, inputs: ItemInputs, today: Today, table: pd.DataFrame, period: str
) -> list[str]:
    """For each item. `table` has today's orders, and `period` is a name such as "week"."""
    sentences: list[list[str]] = [[] for _ in matrix.names]
    words = _Words(matrix, inputs, today.forecaster, period)
    is_wanted = table["order_now"].fillna(pd.Series(today.levels.upper)).to_numpy() > 0
    for found in (
        words.silences(table["cover_demand"].to_numpy(), is_wanted),
        words.high_levels(today.levels.target, today.known, is_wanted),
        words.outliers(),
        words.falls(),
        words.short_histories(),
        words.events(),
        _lots(table, today),
    ):
        for item, sentence in found:
            sentences[item].append(sentence)
    return [" ".join(each) for each in sentences]


class _Words:
    def __init__(
        self, matrix: AlignedDemand, inputs: ItemInputs, forecaster: Forecaster, period: str
    ) -> None:
        self._matrix, self._events, self._forecaster = matrix, inputs.events, forecaster
        self._period, self._now = period, len(matrix.demand) - 1
        self._spans = protection_periods(inputs.costs)
        latest = forecaster.latest
        self._plain = lead_sum(latest.path / latest.uplift, self._spans)  # without events
        self._year = max(year_lengths(matrix.season_lengths), default=12)
        fell_at, life = forecaster.outliers.fell_at, forecaster.life_cycle
        self._has_fallen = self._now - fell_at < life.shortest_stop + _FEW_PERIODS
        self._has_fallen &= fell_at == forecaster.record.start
        self._has_fallen &= ~forecaster.is_season_only & ~forecaster.has_stopped

    def silences(self, covered: Floats, is_wanted: Flags) -> _Found:
        forecaster, life = self._forecaster, self._forecaster.life_cycle
        seasonal, stopped = forecaster.is_season_only, forecaster.has_stopped
        for item in _places(seasonal):
            state = "follows the same time in earlier years" if covered[item] else "is 0 for now"
            yield item, f"It sells only in its season, so its forecast {state}."
        year_ago = self._matrix.demand[max(self._now + 1 - self._year, 0) :]
        sold_then, much = np.zeros(len(covered)), _FAR_ABOVE * np.maximum(covered, _LATELY)
        if len(year_ago) == self._year and self._spans.max() <= self._year:
            sold_then = lead_sum(year_ago, self._spans)
        is_due = (sold_then > 0) & (life.sales < self._year * 3 // 4)  # and not all year round
        for item in _places(stopped):
            advice = "If it was out of stock, mark those periods as sold_out in the events."
            if is_due[item]:
                advice = _IF_AGAIN
            silence = self._periods(life.silence[item])
            yield item, f"No sales for {silence}, so it is taken to have stopped. {advice}"
        is_long = (life.silence >= max(life.shortest_stop, _FEW_PERIODS)) & is_wanted
        others = ~seasonal & ~stopped
        for item in _places(others & life.is_oddly_silent):
            yield (
                item,
                f"No sales for {self._periods(life.silence[item])}, which is unusual for it. "
                "If it was out of stock, this order is too low: mark that as sold_out in the "
                "events.",
            )
        for item in _places(others & ~life.is_oddly_silent & is_long):
            # A slow mover's chance sale a year ago is no reason for a forecast.
            advice = f" {_IF_AGAIN}" * int(is_due[item] and sold_then[item] > much[item])
            yield item, f"It last sold {self._periods(life.silence[item])} ago.{advice}"
        for item in _places((life.sales == 0) & ~self._events.is_new):
            yield item, "It has never sold."
        missing = self._now - self._matrix.last
        for item in _places(others & life.is_oddly_silent & (missing > 0)):
            yield item, f"Its rows end {self._periods(missing[item])} early; that counts as 0."

    def high_levels(self, levels: Floats, known: Known, is_wanted: Flags) -> _Found:
        """A level that recent sales do not explain, for an item that sells in most periods."""
        forecaster, count = self._forecaster, max(self._year // 52, _LATELY)
        recent = self._matrix.demand[-count:]
        largest = np.maximum(recent, forecaster.record.demand[-count:]).max(axis=0)
        is_plain = known.forecast.lead_demand < (1 + _NOTABLE_UPLIFT) * self._plain
        is_high = levels > _FAR_ABOVE * self._spans * (largest + known.whole)
        is_high &= (recent > 0).mean(axis=0) > 0.5
        for item in _places(is_high & is_plain & is_wanted & ~forecaster.is_season_only):
            yield (
                item,
                f"It has sold at most {_units(largest[item])} a {self._period} lately; the order "
                "allows for sales as high as earlier ones. If those are over, order less.",
            )

    def outliers(self) -> _Found:
        outliers = self._forecaster.outliers
        is_recent = outliers.period >= max(self._now - 5 * self._year // 4, 0)
        is_recent &= ~(self._has_fallen & (outliers.period < outliers.fell_at))  # said below
        for item in _places(is_recent):
            when = outliers.period[item]
            sold, ago = self._matrix.demand[when, item], self._now - when
            time = f"{self._periods(ago)} ago" if ago else f"in the last {self._period}"
            usual = self._forecaster.record.demand[when, item]
            usual = round(usual) if sold % 1 == 0 else usual
            is_due = 0 < when + self._year - self._now <= self._spans[item]
            is_due &= outliers.yearly[when, item] == 0
            yield (
                item,
                f"The sale of {_units(sold)} units {time} is far above its others, and was counted "
                f"as {_units(usual)}." + " If it will come again, give a forecast." * int(is_due),
            )
        is_rising = outliers.high_in_a_row > 1
        for item in _places(is_rising):
            yield item, "Its last two sales are far above its others; it may have risen for good."
        risen_by = self._forecaster.record.start + 2  # the three sales that restart a history
        counts = outliers.counted_at > np.maximum(risen_by, outliers.period)
        for item in _places(counts & (outliers.counted_at > self._now - _FEW_PERIODS) & ~is_rising):
            sold = _units(self._matrix.demand[outliers.counted_at[item], item])
            yield (
                item,
                f"It has lately had several large sales, such as {sold}, and the order allows for "
                "more. If they are over, order less.",
            )

    def falls(self) -> _Found:
        fell_at = self._forecaster.outliers.fell_at
        for item in _places(self._has_fallen):
            yield (
                item,
                f"It has sold far less for {self._periods(self._now + 1 - fell_at[item])}, so "
                "earlier sales are left out. If stock ran short, mark that as sold_out in the "
                "events.",
            )

    def short_histories(self) -> _Found:
        forecaster, life = self._forecaster, self._forecaster.life_cycle
        length = self._now + 1 - forecaster.record.start
        is_selling = (life.sales > 0) & ~forecaster.is_season_only
        for item in _places(is_selling & (length < _FEW_PERIODS)):
            yield item, f"Its forecast rests on only {self._periods(length[item])} of sales."
        since = life.periods_awake
        for item in _places(is_selling & (since > 0) & (since < _FEW_PERIODS)):
            yield item, "It has just sold after a long silence, so its forecast is unsure."

    def events(self) -> _Found:
        events, latest = self._events, self._forecaster.latest
        is_given = np.zeros(len(self._spans), bool)
        if events.forecast is not None:
            is_given = lead_sum(~np.isnan(events.forecast[self._now + 1 :]), self._spans) > 0
        for item in _places(is_given):
            yield item, "Your forecast replaces ours."
        if events.sold_out is not None:
            recent = events.sold_out[max(self._now + 1 - _FEW_PERIODS, 0) : self._now + 1]
            for item in _places(recent.sum(axis=0) > 0):
                count = self._periods(int(recent[:, item].sum()))
                yield item, f"It was lately sold out in {count}, for which demand was estimated."
        change = ratio(latest.lead_demand, self._plain, 1) - 1
        for item in _places((np.abs(change) >= _NOTABLE_UPLIFT) & ~is_given):
            verb = "raise" if change[item] > 0 else "lower"
            yield item, f"Promotions and prices {verb} its forecast by {abs(change[item]):.0%}."
        if events.promotion is not None:
            is_planned = lead_sum(events.promotion[self._now + 1 :], self._spans) > 0
            for item in _places(is_planned & (change == 0) & ~is_given):
                yield item, "Its promotion adds nothing, since earlier ones show no clear uplift."

    def _periods(self, count: int) -> str:
        return counted(int(count), self._period)


def _lots(table: pd.DataFrame, today: Today) -> _Found:
    """Orders that a pack or a minimum has held back or more than doubled."""
    order, packs = table["order_now"].to_numpy(), table["pack_size"].fillna(0).to_numpy()
    stock = table["projected_stock"].fillna(table["position"]).to_numpy()
    lots, needed = today.levels.lots, today.levels.target - stock
    has_minimum = table["min_order"].to_numpy() > packs
    lot = np.where(has_minimum, lots.least, packs)
    is_needed = (has_minimum | (packs > 1)) & (needed >= np.where(today.known.whole, 0.5, 1e-9))
    for item in _places(is_needed & (order == 0) & np.isinf(today.levels.reorder_point)):
        name = "the least order" if has_minimum[item] else "a pack"
        yield (
            item,
            f"It needs {_units(needed[item])}, but {name} is {_units(lot[item])}, and holding "
            "that would cost more than the shortage.",
        )
    raised = (has_minimum & (needed < lot)) | (needed < lot / 2)
    for item in _places(raised & (order > 0) & (order == lot) & (has_minimum | (packs > 1))):
        name = "the least order" if has_minimum[item] else "one pack"
        yield item, f"The order was raised to {name} of {_units(lot[item])}."


def _places(items: Flags) -> list[int]:
    return np.flatnonzero(items).tolist()


def _units(units: float) -> str:
    return f"{units:,.0f}" if units >= 10 else f"{units:.2g}"
