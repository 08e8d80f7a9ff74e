"""The advice in plain words and formatted tables, for the terminal and the page alike."""

import math
from typing import Any

import pandas as pd

from orderupto.advice.ordering.rules import MIN_MAX, TWO_LEVEL
from orderupto.advice.output.outcome import Advice
from orderupto.demand_files.vocabulary import counted
from orderupto.display.formats import TextTable, amount

_PARTS = {
    "updating": "Keeping the textbook rule's settings up to date",
    "forecast": "The forecast",
    "rule": "The ordering rule",
}
_LOSSES_NAMED = 3
_SERVICE_MISSED_BY = 0.02
_PERIODS_A_YEAR = {"week": 52, "half-month": 24, "month": 12, "quarter": 4}


def verdict(advice: Advice) -> str:
    tested = backtested(advice)
    if tested.empty:
        return "No item has enough history for a backtest, so this advice is untested."
    cost, baseline = tested["holdout_cost"].sum(), tested["baseline_holdout_cost"].sum()
    opening = "In the last third of the history, this advice would have"
    if cost == baseline:
        return f"{opening} cost the same as the textbook rule."
    share = (
        "" if math.isnan(advice.saving) else f", or {abs(advice.saving):.1%} of that rule's cost"
    )
    gap = (
        f"{amount(abs(baseline - cost))} a {advice.history.period_name} against the textbook "
        f"rule{share}.{_interval(advice)}"
    )
    if cost < baseline:
        return f"{opening} saved {gap}"
    doubt = (
        "Check its orders before you place them" if advice.saving_high < 0 else "That may be chance"
    )
    return (
        f"{opening} lost {gap} {doubt}.{_largest_losses(tested)} The advice, here and in "
        "advice.csv, is still the method that was tested, which has now learnt from those periods "
        "too."
    )


def findings(advice: Advice) -> list[str]:
    """The service reached, and the saving without costs that were only assumed."""
    tested = backtested(advice)
    if tested.empty:
        return []
    reached, aim = (
        (tested[column] * tested["holdout_periods"]).sum() / tested["holdout_periods"].sum()
        for column in ("service_level", "service_target")
    )
    lines = [
        f"Service level: {reached:.1%} of {advice.history.period_name}s ended with no shortage, "
        f"against an aim of {aim:.1%}."
    ]
    is_asked_for = advice.terms.service_level or "service_level" in advice.item_inputs
    if is_asked_for and reached < aim - _SERVICE_MISSED_BY:
        lines[0] += (
            " The aim sets the cost of a shortage, and the rule weighs that against the other "
            "costs; to reach it, ask for a higher level."
        )
    plain = advice.saving_without_capacity
    if plain is not None and not math.isnan(plain):
        lines.append(
            "The costs of capacity were only assumed. Without them (regular and overtime cost 0) "
            f"the result is {_signed(plain)}, and the orders differ."
        )
    return lines


def inputs(advice: Advice) -> list[str]:
    """A sentence for the inputs that were given, and one for those that were assumed."""
    costs, period = advice.terms, advice.history.period_name
    given: list[str] = []
    assumed: list[str] = []
    own = set(advice.item_inputs) | (
        {"backlog_cost"} if "service_level" in advice.item_inputs else set()
    )
    for name, value in costs.values.items():
        phrase = f"{name.replace('_', ' ')} {value:,.10g}"
        if name == "lead_time":
            phrase = f"lead time {counted(int(value), period)}"
        if name == "backlog_cost" and costs.lost_sales:
            phrase = f"cost of a lost sale {value:,.10g}"
        if name == "backlog_cost" and costs.service_level:
            phrase = f"service level {100 * costs.service_level:.10g}%"
        if name in costs.assumed:
            assumed.append(phrase + " (for items without their own)" * (name in own))
        elif name not in own:
            given.append(phrase)
    given += ["lost sales"] * costs.lost_sales
    if has_capacity(advice):
        given_or_not = assumed if costs.capacity_review == type(costs).capacity_review else given
        given_or_not.append(f"capacity set every {counted(costs.capacity_review, period)}")
    kinds = {
        "Given": given,
        "Given item by item": [name.replace("_", " ") for name in advice.item_inputs],
        "Assumed, since you did not give them": assumed,
    }
    return [f"{kind}: {', '.join(phrases)}." for kind, phrases in kinds.items() if phrases]


def cautions(advice: Advice) -> list[str]:
    """What the method cannot know about these items."""
    items, table = advised(advice), advice.history.table
    year = _PERIODS_A_YEAR.get(advice.history.period_name, 0)
    ends = table.loc[table["item"] != table["item"].shift(-1), "period"]
    counts = {
        "intermittent demand, where there is little to save": (
            items["pattern"].str.contains("intermittent").sum()
        ),
        "too short a history (under 30 periods) to trust an item's own figures": (
            items["pattern"].str.contains("too short").sum()
        ),
        "under two years of history, so a yearly peak is known from one year at most": (
            (items["periods"] < 2 * year).sum()
        ),
        "a history that ends before the others'; the advice is for the period after that end": (
            (ends < ends.max()).sum()
        ),
    }
    return [
        f"{counted(int(count), 'item')} {'has' if count == 1 else 'have'} {text}."
        for text, count in counts.items()
        if count
    ]


def left_out(advice: Advice, most: int) -> list[str]:
    """The items with no backtest and the reasons, those that could not be read first."""
    rows = advice.items[advice.items["holdout_cost"].isna()]
    rows = rows.sort_values("policy", na_position="first", kind="stable")
    lines = [f"{row.item}: {row.note}" for row in rows.head(most).itertuples()]
    return lines + [f"and {len(rows) - most:,} more, in advice.csv"] * (len(rows) > most)


def advised(advice: Advice) -> pd.DataFrame:
    """The items that could be read, costliest first."""
    items = advice.items.dropna(subset="policy")
    return items.sort_values("baseline_holdout_cost", ascending=False, kind="stable")


def backtested(advice: Advice) -> pd.DataFrame:
    return advice.items.dropna(subset="holdout_cost")


def has_capacity(advice: Advice) -> bool:
    return bool(advice.items["next_capacity"].notna().any())


def parts_table(advice: Advice) -> TextTable | None:
    """Where the saving comes from, in shares of the textbook rule's cost."""
    if math.isnan(advice.saving):
        return None
    rows, left = [], 1.0
    for part, share in advice.saving_parts.items():
        left -= share
        rows.append([_PARTS[part], f"{share:z.1%}", f"{left:z.1%}"])
    rows.append(["In all", f"{advice.saving:z.1%}", f"{left:z.1%}"])
    return TextTable(["Where the saving comes from", "Saving", "Cost left"], rows)


def item_table(advice: Advice, most: int | None = None) -> TextTable:
    """Costliest first. A column that is empty throughout is left out."""
    items = advised(advice)
    shown = items.head(most or len(items))
    columns = {
        "Item" if len(shown) == len(items) else f"Costliest {most:,} items": list(shown["item"]),
        "Rule": list(shown["policy"]),
        "Order now": [_exact(units) for units in shown["order_now"]],
        "Forecast": [amount(round(units, 3)) for units in shown["latest_forecast"]],
        "Safety stock": [amount(round(units, 3)) for units in shown["safety_stock"]],
        "Capacity": [amount(units) for units in shown["capacity"]],
        "Service": [
            "-" if math.isnan(share) else f"{share:.0%}" for share in shown["service_level"]
        ],
        "Saving": ["-" if math.isnan(share) else f"{share:z.0%}" for share in shown["saving"]],
    }
    if items["order_now"].isna().all():
        del columns["Order now"]
    if not has_capacity(advice):
        del columns["Capacity"]
    return TextTable(list(columns), [list(row) for row in zip(*columns.values(), strict=True)])


def instruction(row: Any, lost_sales: bool) -> str:
    """What to do today, for one row of the items."""
    stock = "projected stock" if lost_sales else "position"
    if row.policy == MIN_MAX:
        rule = (
            f"When the {stock} is at or below {amount(row.reorder_point)}, "
            f"order up to {amount(row.order_up_to)}."
        )
    elif row.policy == TWO_LEVEL:
        rule = (
            f"Order up to a {stock} of {amount(row.upper_level)} within the capacity of "
            f"{amount(row.capacity)}, and use overtime only to reach {amount(row.lower_level)}."
        )
    else:
        rule = f"Order up to a {stock} of {amount(row.order_up_to)}."
    if math.isnan(row.order_now):
        return rule
    now = amount(row.projected_stock if lost_sales else row.position)
    packs = "" if math.isnan(row.pack_size) else f", in packs of {_exact(row.pack_size)}"
    return f"{rule} The {stock} is {now}, so order {_exact(row.order_now)} now{packs}."


def names(advice: Advice) -> str:
    """The words of the rules, explained."""
    period = advice.history.period_name
    below_0 = ""
    if (advice.items["safety_stock"] < 0).any():
        below_0 = " A safety stock below 0 accepts some shortage where that is the cheaper way."
    if advice.terms.lost_sales:
        return (
            "Projected stock is what is expected to be left when the order arrives; the forecast "
            f"is for that {period}.{below_0}"
        )
    return (
        "Position is stock on hand, less backlog, plus all on order; the forecast is for a "
        f"{period}, on average over the lead time.{below_0}"
    )


def _largest_losses(tested: pd.DataFrame) -> str:
    """Where to look first."""
    if len(tested) == 1:
        return ""
    losses = (tested["holdout_cost"] - tested["baseline_holdout_cost"]).set_axis(tested["item"])
    losses = losses[losses > 0]
    worst = ", ".join(f"'{item}'" for item in losses.nlargest(_LOSSES_NAMED).index)
    return f" It lost on {len(losses):,} of {len(tested):,} items, most on {worst}."


def _interval(advice: Advice) -> str:
    low, high = advice.saving_low, advice.saving_high
    if math.isnan(low):
        return ""
    return f" The 95% interval runs from {_signed(low)} to {_signed(high)}."


def _signed(saving: float) -> str:
    return f"a {'saving' if saving >= 0 else 'loss'} of {abs(saving):.1%}"


def _exact(units: float) -> str:
    if math.isnan(units):
        return "-"
    return f"{units:,.0f}" if float(units).is_integer() else f"{units:,.2f}".rstrip("0").rstrip(".")
