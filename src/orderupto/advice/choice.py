"""Which rule each item gets: the textbook one, unless rehearsals on many items speak for another.

A rehearsal is the backtest itself, run on the first two thirds alone; the next runs on the first
two thirds of that. So each rule is judged out of sample, and never on a held-out period.
"""

from collections.abc import Sequence
from dataclasses import dataclass, fields

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from orderupto.advice.backtest import BLOCKS, backtest, fewest_periods, first_part, ratio
from orderupto.advice.costs import Costs
from orderupto.advice.items import ItemBatch
from orderupto.advice.patterns import Flags, has_trend, is_intermittent
from orderupto.advice.rules import TEXTBOOK, candidates, economic_lot
from orderupto.declaration import Floats, Integers

REHEARSALS = 3
CONFIDENCE = 0.95
MARGIN = 0.3  # of the textbook cost
_LONG = 100  # rehearsed periods, past which a longer history stands in for more items
_POOLS = 4


@dataclass(frozen=True)
class ItemEvidence:
    """All that the choice knows of each item. A rehearsal that did not fit has no cost."""

    places: Integers
    split: Integers  # the first held-out period, counted through the whole history
    pool: Integers
    intermittent: Flags
    trending: Flags
    cost: Floats  # items × rehearsals × candidates × blocks
    scored: Integers  # periods, in all rehearsals
    ends: Integers  # items × rehearsals: the period after each one's last
    earlier_pools: Integers  # items × rehearsals: as seen before each one's scored periods


def rolling_origin(batch: ItemBatch, terms: Costs) -> ItemEvidence:
    past = batch.demand[:, : first_part(batch.demand.shape[1])]
    shape = len(past), REHEARSALS
    evidence = ItemEvidence(
        places=batch.places,
        split=batch.starts + past.shape[1],
        pool=_pool(past, terms),
        intermittent=is_intermittent(past),
        trending=has_trend(past),
        cost=np.zeros((*shape, len(candidates(terms)), BLOCKS)),
        scored=np.zeros(len(past), dtype=int),
        ends=np.zeros(shape, dtype=int),
        earlier_pools=np.zeros(shape, dtype=int),
    )
    for rehearsal in range(REHEARSALS):
        if past.shape[1] < fewest_periods(terms):
            break
        evidence.cost[:, rehearsal] = backtest(past, terms).cost
        evidence.ends[:, rehearsal] = batch.starts + past.shape[1]
        evidence.scored[:] += past.shape[1] - first_part(past.shape[1])
        past = past[:, : first_part(past.shape[1])]
        evidence.earlier_pools[:, rehearsal] = _pool(past, terms)
    return evidence


def choose(parts: Sequence[ItemEvidence], terms: Costs) -> pd.Series:
    """By item's place, the number of the candidate whose worst likely cost is least."""
    if not parts:
        return pd.Series(dtype=int)
    evidence = ItemEvidence(
        *(
            np.concatenate([getattr(part, each.name) for part in parts])
            for each in fields(ItemEvidence)
        )
    )
    splits, split_places = np.unique(evidence.split, return_inverse=True)
    own = split_places, evidence.pool
    concentration = _concentration(evidence, splits)[own]
    worst = _worst_likely_cost(evidence, splits)[own] + _margins(evidence, concentration, terms)
    worst[:, 0] = 1
    return pd.Series(np.nanargmin(worst, axis=1), index=evidence.places)


def half_width(cost: Floats, baseline: Floats) -> Floats:
    """Half of Student's interval for Σ cost / Σ baseline, from samples along the last axis.

    It is NaN with fewer than two samples that have a baseline cost.
    """
    total = baseline.sum(axis=-1)
    count = (baseline > 0).sum(axis=-1)
    residuals = cost - ratio(cost.sum(axis=-1), total)[..., None] * baseline
    error = ratio(np.sqrt(ratio(np.square(residuals).sum(axis=-1) * count, count - 1)), total)
    return stdtrit(np.maximum(count - 1, 1), (1 + CONFIDENCE) / 2) * error


def _worst_likely_cost(evidence: ItemEvidence, splits: Integers) -> Floats:
    """Cost over the textbook's, at the top of its interval: cuts × pools × candidates."""
    cost = _pooled(evidence.cost, evidence, splits)
    by_rehearsal = cost.sum(axis=4).swapaxes(2, 3)
    by_block = cost.swapaxes(2, 3).reshape(*by_rehearsal.shape[:3], -1)
    # Items share their good and bad times, so it is stretches of time that count as samples.
    doubt = np.maximum(*(half_width(each, each[:, :, :1]) for each in (by_rehearsal, by_block)))
    total = by_rehearsal.sum(axis=3)
    return ratio(total, total[:, :, :1]) + doubt


def _concentration(evidence: ItemEvidence, splits: Integers) -> Floats:
    """1/n for n items of equal cost, and near 1 if one has most of it: cuts × pools."""
    cost = evidence.cost[:, :, 0].sum(axis=2)
    squares, total = (_pooled(each, evidence, splits) for each in (np.square(cost), cost))
    return np.fmax.reduce(ratio(squares, np.square(total)), axis=2)


def _margins(evidence: ItemEvidence, concentration: Floats, terms: Costs) -> Floats:
    """A margin for each risk that rehearsals understate: items × candidates.

    A slow forecast saves a little while demand holds still, and loses a lot once it moves.
    """
    rules = candidates(terms)
    slow = np.array([rule.alpha < TEXTBOOK.alpha for rule in rules])
    fixed = np.array([rule.alpha == 0 for rule in rules])
    # No rule that follows demand orders in lots, so (s,S) is not held to that standard.
    replaceable = np.array([rule.lots == 0 for rule in rules])
    thin_evidence = concentration * np.sqrt(_LONG / np.maximum(evidence.scored, _LONG))
    intermittent = evidence.intermittent[:, None]
    risks = (
        thin_evidence[:, None] * (1 + (slow | intermittent))
        + (slow & evidence.trending[:, None])
        + (slow & intermittent & replaceable)
        + (fixed & replaceable)
    )
    return MARGIN * risks


def _pooled(values: Floats, evidence: ItemEvidence, splits: Integers) -> Floats:
    """Sums over items, as cuts × pools × rehearsals × …, of the rehearsals over by each cut."""
    totals = np.zeros((len(splits), _POOLS, *values.shape[1:]))
    first_cut = np.searchsorted(splits, evidence.ends)
    np.add.at(totals, (first_cut, evidence.earlier_pools, np.arange(REHEARSALS)), values)
    return totals.cumsum(axis=0)


def _pool(demand: Floats, terms: Costs) -> Integers:
    """Items share evidence if they agree in being intermittent, and in being worth batching."""
    mean = demand.mean(axis=1)
    in_lots = terms.holding_cost * economic_lot(mean, terms) + terms.overtime_premium * mean
    return is_intermittent(demand) + 2 * (in_lots < terms.setup_cost)
