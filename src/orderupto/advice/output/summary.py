"""The inputs and the backtest in words and tables, for the terminal and the page alike."""

import math

import pandas as pd

from orderupto.advice.output.outcome import Advice
from orderupto.demand_files.vocabulary import counted
from orderupto.display.formats import TextTable, amount

ADVICE = "this advice"
_LOSSES_NAMED = 3
_SERVICE_MISSED_BY = 0.02
_PERIODS_A_YEAR = {"week": 52, "half-month": 24, "month": 12, "quarter": 4}


def verdict(advice: Advice) -> str:
    """The result against the seasonal planner, which is the harder baseline, comes first."""
    tested = backtested(advice)
    if tested.empty:
        return "No item has enough history for a backtest, so this advice is untested."
    cost, planner = tested["holdout_cost"].sum(), tested["planner_holdout_cost"].sum()
    opening = "In the last third of the history, this advice would have"
    rival = "a seasonal planner who forecasts by Holt-Winters"
    textbook = ""
    if not math.isnan(advice.saving):
        textbook = f" Against the simpler textbook rule the result is {_signed(advice.saving)}."
    if math.isclose(cost, planner):
        return f"{opening} cost the same as {rival}.{textbook}"
    gap = f"{amount(abs(planner - cost))} a {advice.history.period_name}"
    if not math.isnan(advice.planner_saving):
        gap = f"{abs(advice.planner_saving):.1%} ({gap})"
    low, high = advice.planner_saving_low, advice.planner_saving_high
    sentences = f"{opening} {'saved' if cost < planner else 'lost'} {gap} against {rival}."
    if not math.isnan(low):
        chance = ", so that may be chance" * (low < 0 < high)
        sentences += f" The 95% interval runs from {_signed(low)} to {_signed(high)}{chance}."
    if cost > planner:
        sentences += _largest_losses(tested) + " Check its orders before you place them." * (
            high < 0
        )
    return sentences + textbook


def findings(advice: Advice) -> list[str]:
    """The service reached, and what else the saving must be read with."""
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
        lines[0] += " The aim was missed; if it matters, ask for a higher level."
    if {"promotion", "price"} & set(advice.events_used):
        lines.append(
            "The advice knew your promotions and prices ahead, and the planner and the textbook "
            "rule did not, so part of any saving may come from that."
        )
    if "sold_out" in advice.events_used:
        lines.append(
            "In periods that sold out, all rules faced the advice's own estimate of the demand, "
            "which favours the advice."
        )
    plain = advice.planner_saving_without_capacity
    if plain is not None and not math.isnan(plain):
        lines.append(
            "The costs of capacity were only assumed. Without them (regular and overtime cost 0) "
            f"the result is {_signed(plain)} against the seasonal planner."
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
    given += [f"an order every {counted(costs.review_period, period)}"] * (costs.review_period > 1)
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
    items = advised(advice)
    year = _PERIODS_A_YEAR.get(advice.history.period_name, 0)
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


def rule_costs(advice: Advice) -> pd.Series:
    """What each rule cost a period in the last third, over all items, with the cheapest first."""
    tests = advice.backtests
    rules = tests["rule"].mask(tests["advised"], ADVICE)
    return tests["holdout_cost"].groupby(rules).sum().sort_values(kind="stable")


def rules_table(advice: Advice) -> TextTable | None:
    """None if no rule had a cost in a backtest."""
    costs = rule_costs(advice)
    if not costs.any():
        return None
    rows = [[rule[0].upper() + rule[1:], amount(cost)] for rule, cost in costs.items()]
    return TextTable(["Rule", f"Cost a {advice.history.period_name}"], rows)


def _largest_losses(tested: pd.DataFrame) -> str:
    """Where to look first."""
    if len(tested) == 1:
        return ""
    losses = (tested["holdout_cost"] - tested["planner_holdout_cost"]).set_axis(tested["item"])
    losses = losses[losses > 0]
    worst = ", ".join(f"'{item}'" for item in losses.nlargest(_LOSSES_NAMED).index)
    return f" It lost on {len(losses):,} of {len(tested):,} items, most on {worst}."


def _signed(saving: float) -> str:
    return f"a {'saving' if saving >= 0 else 'loss'} of {abs(saving):.1%}"
