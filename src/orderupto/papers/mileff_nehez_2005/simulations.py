"""Section 4: what the text says of its simulations, Figs 1 to 3."""

import json
from collections.abc import Iterator

import numpy as np

from orderupto.errors import InputError
from orderupto.papers.mileff_nehez_2005.results import (
    DEAR_SETUP_COST,
    Weeks,
    penalty_simulations,
    policy,
    policy_behind,
    running_average,
    simulation,
)
from orderupto.replication.checks import Claim, CounterExample, Evidence, half_width
from orderupto.replication.run import Run

STATED_TO = 0.5e-4  # the sweep file gives s and S to four decimals
SHARED_INPUTS = ["demand", "unit_cost", "holding_cost"]


def simulation_claims(run: Run) -> Iterator[Claim]:
    _require_the_models_policies(run)
    yield _simulation_confirms_model(run)
    yield _cause_of_shortages(run)
    yield _idle_weeks_run_short(run)
    yield _shortages_vanish(run)
    yield _chance_hides_the_fall(run)
    yield _lots_approach_demand(run)
    yield _production_approaches_demand(run)
    yield _penalty_changes_the_path(run)


def _require_the_models_policies(run: Run) -> None:
    """The sweep file of the simulations states s and S, which an edit could leave behind."""
    levels = ["reorder_point", "order_up_to"]
    for _, row in run.sweep("weeks").iterrows():
        exact = policy_behind(run, row)
        stated_well = (row[levels] - exact[levels]).abs().max() <= STATED_TO
        if not (stated_well and row[SHARED_INPUTS].equals(exact[SHARED_INPUTS])):
            raise InputError(
                f"{run.paper}-weeks.yaml: the case '{row.label}' at setup_cost {row.setup_cost:g} "
                f"and backlog_cost {row.backlog_cost:g} needs the model's inputs, with "
                f"reorder_point {exact.reorder_point:.4f} and order_up_to {exact.order_up_to:.4f}"
            )


def _simulation_confirms_model(run: Run) -> Claim:
    settled = [row for _, row in run.sweep("weeks").iterrows() if row.warm_up > 0]
    agreeing = sum(
        abs(row.cost - policy_behind(run, row).cost) <= half_width(row.cost_se, row.replications)
        for row in settled
    )
    example = simulation(run, "one-period")
    return Claim(
        "Section 4",
        "simulation confirms the model",
        "Simulation confirms the model's costs.",
        f"{len(settled)} cases of penalty cost, set-up cost, lead time and policy",
        holds=agreeing == len(settled),
        found=f"{agreeing} agree within their intervals. The paper's example costs "
        f"{policy(run).cost:.2f} a week, and {example.cost:.2f} ± "
        f"{half_width(example.cost_se, example.replications):.2f} when simulated.",
    )


def _cause_of_shortages(run: Run) -> Claim:
    rule, settled = policy(run), simulation(run, "one-period")
    weeks = Weeks.of(simulation(run, "run"))
    # Week 1 opens at S, so it has no production of its own.
    short, idle = weeks.short[:, 1:], weeks.idle[:, 1:]
    return Claim(
        "Fig. 1",
        "cause of shortages",
        "Shortages arise in weeks that open between s and S, because nothing is produced then.",
        f"{len(short)} runs of the paper's example, after their first week",
        holds=bool(idle[short].all()),
        found=f"Of {short.sum():,} short weeks, {idle[short].sum():,} had no production.",
        counter_example=CounterExample(
            f"S − s is {rule.order_up_to - rule.reorder_point:.2f}, less than any demand, so "
            f"{100 * rule.order_frequency:.0f}% of weeks have production, and yet a share of "
            f"{rule.shortage_frequency:.4f} end short.",
            rule.shortage_frequency,
            Evidence.simulated(
                settled.share_short[0], settled.share_short_se[0], settled.replications
            ),
        ),
    )


def _idle_weeks_run_short(run: Run) -> Claim:
    simulated = simulation(run, "run", DEAR_SETUP_COST)
    weeks = Weeks.of(simulated)
    short, idle = weeks.short[:, 1:], weeks.idle[:, 1:]
    above_critical = weeks.closing[:, :-1] > simulated.reorder_point
    return Claim(
        "Fig. 1",
        "weeks without production",
        "A week that opens above s has no production, and can then end short.",
        f"{len(short)} runs with the set-up cost raised to {DEAR_SETUP_COST}",
        holds=bool(np.array_equal(idle, above_critical) and short[idle].any()),
        found=f"Here the paper's explanation applies: {100 * idle.mean():.0f}% of weeks have no "
        f"production, and they hold {100 * idle[short].mean():.0f}% of the shortages.",
    )


def _penalty_domain(run: Run) -> str:
    lowest, *_, highest = rows = penalty_simulations(run)
    return f"{len(rows)} penalty costs from {lowest.backlog_cost:g} to {highest.backlog_cost:g}"


def _shortages_vanish(run: Run) -> Claim:
    rows = penalty_simulations(run)
    exact = [policy_behind(run, row).shortage_frequency for row in rows]
    confirmed = all(
        abs(row.share_short[0] - share) <= half_width(row.share_short_se[0], row.replications)
        for row, share in zip(rows, exact, strict=True)
    )
    top = rows[-1]
    tail = (top.unit_cost + top.holding_cost) / (top.backlog_cost + top.holding_cost)
    return Claim(
        "Fig. 2",
        "shortages vanish",
        "Raising the penalty cost brings the frequency of shortages as near zero as one likes.",
        _penalty_domain(run),
        holds=bool(confirmed and np.all(np.diff(exact) < 0) and np.isclose(exact[-1], tail)),
        found=f"The share of short weeks goes from {100 * exact[0]:.1f}% to "
        f"{100 * exact[-1]:.1f}%. Once every week has production it is (c_v + h) / (p + h), "
        "which tends to zero and never reaches it.",
    )


def _chance_hides_the_fall(run: Run) -> Claim:
    counts = np.array([Weeks.of(row).short.sum(axis=1) for row in penalty_simulations(run)])
    # A replication meets the same demand at every penalty cost; its neighbour meets other demand.
    same_demand = counts[1:] > counts[:-1]
    fresh_demand = counts[1:] > np.roll(counts, 1, axis=1)[:-1]
    return Claim(
        "Fig. 2",
        "uneven fall",
        "Where shortages fail to fall as the penalty cost rises, random demand is the cause.",
        f"{_penalty_domain(run)}, {counts.shape[1]} runs of 52 weeks each",
        holds=bool(fresh_demand.any() and not same_demand.any()),
        found=f"Shortages rise in {100 * fresh_demand.mean():.0f}% of steps to the next penalty "
        f"cost on fresh demand, and in {100 * same_demand.mean():.0f}% on the same demand.",
    )


def _lots_approach_demand(run: Run) -> Claim:
    """Over all weeks any (s, S) policy makes what is demanded, so only the lots can tell."""
    rows = penalty_simulations(run)
    mean_demand = float(np.mean(json.loads(rows[0].demand)["uniform"]))
    lots = [row.mean_order[0] / row.share_ordering[0] for row in rows]
    margin = half_width(rows[-1].mean_order_se[0], rows[-1].replications)
    return Claim(
        "Section 4",
        "production and the penalty cost",
        "As the penalty cost rises, the average lot m comes down to average demand.",
        f"{_penalty_domain(run)}, in the weeks that have production",
        holds=lots[0] > mean_demand + margin
        and bool(np.all(np.diff(lots) <= margin))
        and abs(lots[-1] - mean_demand) <= margin,
        found=f"It falls from {lots[0]:.1f} to {lots[-1]:.1f}, against a mean demand of "
        f"{mean_demand:g}. Averaged over all weeks, production equals demand at any penalty cost.",
    )


def _production_approaches_demand(run: Run) -> Claim:
    weeks = Weeks.of(simulation(run, "run"))
    gap = running_average(weeks.demand - weeks.produced)
    week = np.arange(1, gap.shape[1] + 1)
    return Claim(
        "Fig. 3",
        "average production",
        "Over 150 weeks average production draws ever nearer to average demand.",
        f"{len(gap)} runs of the paper's example, from an opening stock of S",
        holds=bool(np.allclose(gap, weeks.demand / week)),
        found=f"After n weeks the gap is the last week's demand over n: on average "
        f"{gap[:, 9].mean():.2f} at week 10 and {gap[:, -1].mean():.2f} at week {week[-1]}.",
    )


def _penalty_changes_the_path(run: Run) -> Claim:
    lowest, *_, highest = rows = penalty_simulations(run)
    produced = [Weeks.of(row).produced for row in rows]
    alike = [np.allclose(each, produced[-1]) for each in produced]
    return Claim(
        "Fig. 3",
        "other transients",
        "Another penalty cost can give production another course.",
        f"{_penalty_domain(run)}, on the same demand",
        holds=not all(alike),
        found=f"At p = {lowest.backlog_cost:g} only {100 * lowest.share_ordering[0]:.0f}% of "
        f"weeks have production. From p = {rows[alike.index(True)].backlog_cost:g} to "
        f"{highest.backlog_cost:g} each week makes the last week's demand, and only stock differs.",
    )
