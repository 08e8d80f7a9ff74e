"""The advice in plain words and formatted tables, for the terminal and the page alike."""

import math

import pandas as pd

from orderupto.advice.outcome import Advice
from orderupto.advice.rules import TEXTBOOK
from orderupto.demand_files.vocabulary import counted
from orderupto.display.formats import TextTable, amount

_BROKEN_ASSUMPTIONS = {
    "trend": "a trend, so a fixed safety stock and capacity go stale; run this again often",
    "season": "a season, which none of these rules forecasts",
    "intermittent": "intermittent demand, with none in over a quarter of the periods",
    "too short": "too short a history (under 30 periods) to trust an item's own figures",
}
_UNSEEN_SEASON = (
    "a new rule from under two years of history, which may hide a yearly peak; "
    "smoother orders lose at a peak"
)
_PERIODS_A_YEAR = {"day": 365, "week": 52, "half-month": 24, "month": 12, "quarter": 4}
NAMES = "position is stock on hand - backlog + all on order, and demand is the latest period's"


def verdict(advice: Advice) -> str:
    tested = backtested(advice)
    changed = int((tested["policy"] != TEXTBOOK.policy).sum())
    if tested.empty:
        return "No item has enough history for a backtest, so the textbook rule stands."
    if not changed:
        return "Keep the textbook rule: the history gives no good evidence that another is cheaper."
    scope = f" for {changed:,} of {counted(len(tested), 'item')}" if len(tested) > 1 else ""
    cost, baseline = tested["holdout_cost"].sum(), tested["baseline_holdout_cost"].sum()
    share = (
        "" if math.isnan(advice.saving) else f", or {abs(advice.saving):.1%} of that rule's cost"
    )
    gap = (
        f"{amount(abs(baseline - cost))} a {advice.history.period_name} against the textbook "
        f"rule{share}.{_interval(advice)}"
    )
    if cost > baseline:
        return (
            f"The first two thirds of the history speak for changing the rule{scope}, but in the "
            f"held-out last third that would have lost {gap} Keep the textbook rule, unless you "
            "know that the last third was unusual."
        )
    return (
        f"The advice is to change the rule{scope}. In the held-out last third of the history it "
        f"would have saved {gap}"
    )


def terms(advice: Advice) -> list[str]:
    """A sentence for the inputs that were given, and one for those that were assumed."""
    given: list[str] = []
    assumed: list[str] = []
    for name, value in advice.terms.values.items():
        phrase = f"{name.replace('_', ' ')} {value:,.10g}"
        if name == "lead_time":
            phrase = f"lead time {counted(int(value), advice.history.period_name)}"
        (assumed if name in advice.terms.assumed else given).append(phrase)
    kinds = {"Given": given, "Assumed, since you did not give them": assumed}
    return [f"{kind}: {', '.join(phrases)}." for kind, phrases in kinds.items() if phrases]


def cautions(advice: Advice) -> list[str]:
    """Where the demand is not the steady AR(1) demand that the papers assume."""
    counts = {
        text: int(advice.items["pattern"].str.contains(pattern, na=False).sum())
        for pattern, text in _BROKEN_ASSUMPTIONS.items()
    }
    tested = backtested(advice)
    changed = tested[tested["policy"] != TEXTBOOK.policy]
    year = _PERIODS_A_YEAR.get(advice.history.period_name, 0)
    counts[_UNSEEN_SEASON] = int((changed["periods"] < 2 * year).sum())
    return [
        f"{counted(count, 'item')} {'has' if count == 1 else 'have'} {text}."
        for text, count in counts.items()
        if count
    ]


def left_out(advice: Advice, most: int) -> list[str]:
    """The items with no backtest and the reasons, those that could not be read first."""
    rows = advice.items[advice.items["holdout_cost"].isna()]
    rows = rows.sort_values("policy", na_position="first", kind="stable")
    lines = [f"{row.item}: {row.note}" for row in rows.head(most).itertuples()]
    return lines + [f"and {len(rows) - most:,} more, in advice.csv"] * (len(rows) > most)


def backtested(advice: Advice) -> pd.DataFrame:
    """The items that have a backtest, costliest first."""
    tested = advice.items.dropna(subset="holdout_cost")
    return tested.sort_values("baseline_holdout_cost", ascending=False, kind="stable")


def rule_table(advice: Advice) -> TextTable:
    totals = (
        backtested(advice)
        .assign(count=1)
        .groupby("rule")[["count", "holdout_cost", "baseline_holdout_cost"]]
        .sum()
        .sort_values("count", ascending=False)
    )
    rows = [
        [rule, f"{count:,}", amount(cost), amount(baseline), _saving(cost, baseline)]
        for rule, count, cost, baseline in totals.itertuples()
    ]
    cost = f"Cost a {advice.history.period_name}"
    return TextTable(["Advised rule", "Items", cost, "Textbook cost", "Saving"], rows)


def item_table(advice: Advice, most: int) -> TextTable:
    tested = backtested(advice)
    rows = [
        [
            row.item,
            row.pattern,
            row.policy,
            amount(row.safety_stock),
            amount(row.capacity),
            _figure(row.fill_rate, ".1%"),
            _figure(row.bullwhip, ".2f"),
            _saving(row.holdout_cost, row.baseline_holdout_cost),
        ]
        for row in tested.head(most).itertuples()
    ]
    title = "Item" if len(tested) <= most else f"Costliest {most:,} items"
    header = [title, "Demand", "Policy", "Safety stock", "Capacity", "Fill rate", "Bullwhip"]
    return TextTable([*header, "Saving"], rows)


def _saving(cost: float, baseline: float) -> str:
    if cost == baseline:
        return "0%"
    if baseline == 0:
        return "loss"
    return f"{1 - cost / baseline:.1%}" if cost < baseline else f"loss {cost / baseline - 1:.1%}"


def _interval(advice: Advice) -> str:
    low, high = advice.saving_low, advice.saving_high
    if math.isnan(low):
        return ""
    ends = [f"a {'saving' if end >= 0 else 'loss'} of {abs(end):.1%}" for end in (low, high)]
    return f" The 95% interval runs from {ends[0]} to {ends[1]}."


def _figure(value: float, spelling: str) -> str:
    return "-" if math.isnan(value) else format(value, spelling)
