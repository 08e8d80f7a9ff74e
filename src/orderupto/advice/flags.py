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
        self._plain = lead_sum(
            latest.path / latest.uplift, self._spans
        )  # the forecast without events
        self._year = max(year_lengths(matrix.season_lengths), default=12)

    def silences(self, covered: Floats, is_wanted: Flags) -> _Found:
        forecaster, life = self._forecaster, self._forecaster.life_cycle
        seasonal, stopped = forecaster.is_season_only, forecaster.has_stopped
        for item in _places(seasonal):
            state = "follows the same time in earlier years" if covered[item] else "is 0 for now"
            yield item, f"It sells only in its season, so its forecast {state}."
        year_ago = self._matrix.demand[max(self._now + 1 - self._year, 0) :]
        is_due = np.zeros(len(covered), bool)
        if len(year_ago) == self._year and self._spans.max() <= self._year:
            is_due = lead_sum(year_ago, self._spans) > 0
            is_due &= life.sales < self._year * 3 // 4  # or it would have sold all year round
        for item in _places(stopped):
            advice = "If it was out of stock, mark those periods as sold_out in the events."
            if is_due[item]:
                advice = "It sold at this time last year; if it will again, give a forecast."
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
            yield item, f"It last sold {self._periods(life.silence[item])} ago."
        for item in _places((life.sales == 0) & ~self._events.is_new):
            yield item, "It has never sold."
        missing = self._now - self._matrix.last
        for item in _places(others & life.is_oddly_silent & (missing > 0)):
            yield item, f"Its rows end {self._periods(missing[item])} early; that counts as 0."

    def high_levels(self, levels: Floats, known: Known, is_wanted: Flags) -> _Found:
        """A level that recent sales do not explain, for an item that sells in most periods."""
        forecaster, count = self._forecaster, max(self._year // 26, _LATELY)
        recent = self._matrix.demand[-count:]
        largest = np.maximum(recent, forecaster.record.demand[-count:]).max(axis=0)
        is_plain = known.forecast.lead_demand < (1 + _NOTABLE_UPLIFT) * self._plain
        is_high = levels > _FAR_ABOVE * self._spans * (largest + known.whole)
        is_high &= (recent > 0).mean(axis=0) > 0.5
        for item in _places(is_high & is_plain & is_wanted & ~forecaster.is_season_only):
            yield (
                item,
                f"It has sold at most {_units(largest[item])} a {self._period} lately; the order "
                "allows for a peak like earlier ones.",
            )

    def outliers(self) -> _Found:
        outliers = self._forecaster.outliers
        for item in _places(outliers.period >= max(self._now - 5 * self._year // 4, 0)):
            when = outliers.period[item]
            sold, ago = self._matrix.demand[when, item], self._now - when
            time = f"{self._periods(ago)} ago" if ago else f"in the last {self._period}"
            usual = self._forecaster.record.demand[when, item]
            usual = round(usual) if sold % 1 == 0 else usual
            is_due = 0 < when + self._year - self._now <= self._spans[item]
            is_due &= outliers.yearly[when, item] == 0
            yield (
                item,
                f"The sale of {_units(sold)} {time} is far above its others, and was counted as "
                f"{_units(usual)}." + " If it will come again, give a forecast." * int(is_due),
            )
        for item in _places(outliers.high_in_a_row > 1):
            yield item, "Its last two sales are far above its others; it may have risen for good."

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
                count = self._periods(recent[:, item].sum())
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
