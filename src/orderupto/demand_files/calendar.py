"""From times to consecutive periods: their length, the days that count, and partial periods."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from orderupto.demand_files.steps import A_MONDAY, STEPS, Step, fiscal_months, own_step
from orderupto.demand_files.vocabulary import counted
from orderupto.errors import InputError
from orderupto.files.grid import Flags, Floats, Positions

MAX_PERIODS = 100_000
SEASONS = {"day": 7, "week": 52, "month": 12, "quarter": 4, "year": None}
_WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
_STRAY_GAP = 1000  # days, or numbered periods


@dataclass(frozen=True)
class Times:
    """Days since 1970, or numbers of periods if not dated. NaN is a cell that names no time."""

    values: Floats
    unit: str  # the stretch that one value names
    is_dated: bool
    cycle: int = 0  # the number after which periods may start again at 1, as weeks do after 52
    week_length: int = 7  # of numbered days


@dataclass(frozen=True)
class Calendar:
    periods: NDArray[Any]  # first days, or numbers
    positions: Positions  # for each time its period, or -1 if it is left out
    name: str
    season_length: int | None
    is_own: bool  # these are the file's own periods, not sums of them


def coverage(days: Floats) -> float:
    """The share of the periods between the first and the last date that have a date."""
    distinct = _distinct(days)
    if len(distinct) < 2:
        return 0.0
    numbers = own_step(distinct).number(distinct)
    return len(distinct) / (int(np.ptp(numbers)) + 1)


def without_strays(times: Times) -> Times:
    """A few times far from all the others, such as 1900-01-01 for 'unknown', are not times."""
    distinct = _distinct(times.values)
    if len(distinct) < 4:
        return times
    few = max(1, len(distinct) // 50)
    reach = max(_STRAY_GAP, distinct[-1 - few] - distinct[few])
    is_stray = (times.values < distinct[few] - reach) | (times.values > distinct[-1 - few] + reach)
    return replace(times, values=np.where(is_stray, np.nan, times.values))


def make_calendar(times: Times, period: str | None, notes: list[str]) -> Calendar:
    """The periods of the file, or the longer ones that the user asked for."""
    distinct = _distinct(times.values)
    if not times.is_dated:
        calendar = _numbered(distinct, times, period, notes)
    elif (months := fiscal_months(distinct)) is not None and period != "week":
        notes.append("The dates are four or five weeks apart, so each was read as a month.")
        calendar = _dated(months, "month", period, notes)
    else:
        calendar = _dated(distinct, times.unit, period, notes)
    if not len(calendar.periods):
        raise InputError(f"does not cover one whole {calendar.name}; give a shorter --period")
    # NaN sorts last, so it finds the -1.
    positions = np.append(calendar.positions, -1)[np.searchsorted(distinct, times.values)]
    return replace(calendar, positions=positions)


def _distinct(values: Floats) -> Positions:
    return np.unique(values[~np.isnan(values)]).astype(np.int64)


def _dated(days: Positions, unit: str, period: str | None, notes: list[str]) -> Calendar:
    own = own_step(days)
    if own.days <= STEPS[unit].days or (unit == "week" and own.base == "M"):
        own = STEPS[unit] if own.name != unit else own
    step = own if period in (None, own.name) else STEPS[period]
    if step.days < own.days:
        raise InputError(
            f"has one date a {own.name}, which cannot be split into {step.name}s; "
            "leave out --period or give a longer one"
        )
    numbers = step.number(days)
    every = _span(numbers)
    starts = step.start(every)
    season = SEASONS.get(step.name, round(365.25 / step.days))
    if step != own:
        counts = _whole_periods(days, own, step, notes)
    elif step.name == "day":
        open_days = _open_weekdays(days, notes)
        counts, season = open_days[(starts - A_MONDAY) % 7], int(open_days.sum())
    else:
        counts = np.ones(len(every), dtype=bool)
    if step == own and unit == "week":  # some calendars have no week 53
        counts &= np.isin(every, numbers) | ~_is_week_53(starts)
    positions = np.where(counts, counts.cumsum() - 1, -1)[numbers - every[0]]
    return Calendar(starts[counts].astype("M8[D]"), positions, step.name, season, step == own)


def _span(numbers: Positions) -> Positions:
    if numbers[-1] - numbers[0] >= MAX_PERIODS:
        raise InputError(
            f"spans {numbers[-1] - numbers[0] + 1:,} periods, over the limit of {MAX_PERIODS:,}; "
            "check --time, or give a longer --period"
        )
    return np.arange(numbers[0], numbers[-1] + 1)


def _is_week_53(mondays: Positions) -> Flags:
    thursdays = (mondays + 3).astype("M8[D]")
    return (thursdays - thursdays.astype("M8[Y]")).astype(np.int64) >= 52 * 7


def _open_weekdays(days: Positions, notes: list[str]) -> Flags:
    """From Monday to Sunday, whether the business ever records on that day."""
    records = np.bincount((days - A_MONDAY) % 7, minlength=7)
    # With fewer dates than this, a weekday may be missing by chance.
    if len(days) < 25 and not (len(days) >= 10 and records[:5].all() and not records[5:].any()):
        return np.ones(7, dtype=bool)
    if not records.all():
        closed = " or ".join(
            day for day, count in zip(_WEEKDAYS, records, strict=True) if not count
        )
        notes.append(f"No date is a {closed}, so such days do not count as periods.")
    return records > 0


def _whole_periods(days: Positions, own: Step, step: Step, notes: list[str]) -> Flags:
    """For each period, whether it counts. A partial one would look like a fall in demand."""
    every = _span(step.number(days))
    start, end = step.start(np.array([every[0], every[-1] + 1]))
    first, last = own.start(own.number(days[[0, -1]]) + np.array([0, 1]))
    # A stretch with no dates is nothing unusual if the file has many like it, such as weekends.
    usual_gap = np.quantile(np.diff(days), 0.9, method="higher") if own.size == 1 < len(days) else 1
    slack = usual_gap if own.name == "day" else own.days
    notes.append(f"Demand was summed to {step.name}s" + _how_summed(own, step))
    counts = np.ones(len(every), dtype=bool)
    for position, missing, edge in ((0, first - start, "first"), (-1, end - last, "last")):
        if missing >= slack - (3 if own.base == "M" else 0):
            counts[position] = False
            notes.append(
                f"The {edge} {step.name} was left out: the file lacks "
                f"{counted(int(missing), 'day')} of it."
            )
    return counts


def _how_summed(own: Step, step: Step) -> str:
    if step.name == "week":
        return ", Monday to Sunday."
    if own.base == "D" and own.size > 1:
        return f" by the date of each {own.name}, so some hold one {own.name} more than others."
    return "."


def _numbered(counts: Positions, times: Times, period: str | None, notes: list[str]) -> Calendar:
    unit, name = times.unit, period or times.unit
    size = 1
    if unit not in ("period", name):
        if STEPS[unit].base != STEPS[name].base or STEPS[name].size < STEPS[unit].size:
            raise InputError(
                f"numbers its {unit}s without dates, so they cannot be turned into {name}s; "
                "leave out --period"
            )
        size = times.week_length if unit == "day" else STEPS[name].size // STEPS[unit].size
    every = _span(counts)
    whole, left_over = divmod(len(every), size)
    if size > 1:
        rest = f"; the {counted(left_over, unit)} at the end were left out" if left_over else ""
        notes.append(f"Every {size} {unit}s were summed to a {name}{rest}.")
    positions = (counts - counts[0]) // size
    periods = every if size == 1 else np.arange(1, whole + 1)
    positions[positions >= whole] = -1
    season = times.week_length if name == "day" else SEASONS.get(name)
    return Calendar(periods, positions, name, season, size == 1)


def refuse_regular_gaps(calendar: Calendar) -> None:
    """Many periods that are absent in a pattern are more likely misread times than no demand."""
    is_recorded = np.bincount(calendar.positions.ravel() + 1)[1:] > 0
    present = np.flatnonzero(is_recorded)
    steps = np.diff(present)
    gaps = np.flatnonzero(steps > 1)
    is_dated = calendar.periods.dtype.kind == "M"
    if len(present) < 8 or is_recorded.mean() > 0.7 or len(gaps) < (2 if is_dated else 1):
        return
    is_striking = len(gaps) >= 4 or steps[gaps].min() > 4
    if is_striking and _are_even(steps[gaps]) and _are_even(np.diff(present[gaps])):
        before, after = calendar.periods[present[gaps[0] : gaps[0] + 2]]
        name = calendar.name if calendar.name in SEASONS else "with their length"
        raise InputError(
            f"lacks {1 - is_recorded.mean():.0%} of its {calendar.name}s in a regular pattern, "
            f"first between {before} and {after}; if there was no demand then, give --period "
            f"{name}; otherwise write the times as 2024-01-31, 2024-W05, 2024-01 or 1, 2, 3"
        )


def _are_even(lengths: Positions) -> bool:
    if not len(lengths):
        return True
    return bool(np.mean(np.abs(lengths / np.median(lengths) - 1) <= 0.25) >= 0.9)
