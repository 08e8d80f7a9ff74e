"""From times to consecutive periods: their length, the days that count, and partial periods."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from orderupto.demand_files.account import Account
from orderupto.demand_files.vocabulary import counted
from orderupto.errors import InputError
from orderupto.files.grid import Flags, Floats, Positions

A_MONDAY = 4  # 5 January 1970
MAX_PERIODS = 100_000
SEASONS = {"day": 7, "week": 52, "month": 12, "quarter": 4, "year": None}
_WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
_MONTHS = np.arange("1690", "2210", dtype="M8[M]").astype("M8[D]").astype(np.int64)
_PERIODS_IN = {("month", "quarter"): 3, ("month", "year"): 12, ("quarter", "year"): 4}
_STRAY_GAP = 1000  # days, or numbered periods


@dataclass(frozen=True)
class Times:
    """Days since 1970, or numbers of periods if not dated. NaN is a cell that names no time."""

    values: Floats
    unit: str  # the stretch that one value names
    is_dated: bool
    cycle: int = 0  # the number after which periods may start again at 1, as weeks do after 52
    week_length: int = 7  # of numbered days
    extra_weeks: tuple[float, ...] = ()  # the numbers of weeks 53 that the ISO calendar lacks


@dataclass(frozen=True)
class Calendar:
    periods: NDArray[Any]  # first days, or numbers
    positions: Positions  # for each time its period, or -1 if it is left out
    name: str
    season_length: int | None
    is_own: bool  # these are the file's own periods, not sums of them


@dataclass(frozen=True, eq=False)
class Step:
    """A kind of period, given by the first day of each one in all the years that are allowed."""

    name: str
    starts: Positions

    @property
    def days(self) -> float:
        """The mean length, which is a whole number unless the periods follow the months."""
        return float(self.starts[-1] - self.starts[0]) / (len(self.starts) - 1)

    def number(self, days: Positions) -> Positions:
        return np.searchsorted(self.starts, days, side="right") - 1

    def start(self, numbers: Positions) -> Positions:
        return self.starts.take(numbers, mode="clip")


def _in_days(size: int, a_start: int) -> Step:
    starts = np.arange(_MONTHS[0] + (a_start - _MONTHS[0]) % size, _MONTHS[-1], size)
    return Step({1: "day", 7: "week"}.get(size, f"{size}-day period"), starts)


def _in_months(size: int, a_start: int) -> Step:
    name = {1: "month", 3: "quarter", 12: "year"}.get(size, f"{size}-month period")
    return Step(name, _MONTHS[a_start % size :: size])


DAY, WEEK, MONTH = _in_days(1, 0), _in_days(7, A_MONDAY), _in_months(1, 0)
STEPS = {step.name: step for step in (DAY, WEEK, MONTH, _in_months(3, 0), _in_months(12, 0))}


def _own_step(days: Positions) -> Step:
    """The longest period that gives each date a period of its own."""
    if len(days) < 2:
        return DAY
    gaps, months = np.diff(days), MONTH.number(days)
    in_weeks = gaps % 7 == 0
    if in_weeks.all() and (gaps.min() < 28 or gaps.min() == np.gcd.reduce(gaps) == 28):
        return _in_days(int(np.gcd.reduce(gaps)), days[0])
    into_month, is_last = days - MONTH.start(months), MONTH.number(days + 1) > months
    is_edge = is_last | (into_month == 0)
    if np.diff(months).all() and (is_edge.all() or 28 <= np.median(gaps) <= 31.5):
        # Periods dated by their last day end with that month, and others start with it.
        return _in_months(int(np.gcd.reduce([*np.diff(months), 12])), months[0] + is_last.all())
    if len(days) >= 6 and np.median(gaps) <= 16.5 and all(is_edge | np.isin(into_month, (14, 15))):
        halves = Step("half-month", np.union1d(_MONTHS, _MONTHS + 14 + (into_month.min() >= 14)))
        if np.diff(halves.number(days)).all():
            return halves
    # Weekly records, some moved by a holiday or by a count that starts again each year.
    usual = int(np.bincount(days % 7).argmax())
    return _in_days(7, usual if in_weeks.all() else usual - 3) if in_weeks.mean() >= 0.7 else DAY


def _fiscal_months(days: Positions) -> Positions | None:
    """For dates four or five weeks apart, as in a 4-4-5 calendar, the start of a month each."""
    gaps = np.diff(days)
    if len(gaps) < 5 or _own_step(days).name != "week" or gaps.min() < 28 or np.median(gaps) > 35:
        return None
    months = np.append(0, np.round(gaps / MONTH.days).cumsum()).astype(np.int64)
    offset = round(float(np.median(MONTH.number(days) - months)))
    return MONTH.start(months + offset)


def coverage(days: Floats) -> float:
    """The share of the periods between the first and the last date that have a date."""
    distinct = _distinct(days)
    if len(distinct) < 2:
        return 0.0
    numbers = _own_step(distinct).number(distinct)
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


def continued(times: Times) -> Times | None:
    """A row of times, each gap filled by counting on from its neighbour. None if times collide."""
    known = np.flatnonzero(~np.isnan(times.values))
    numbers = times.values[known].astype(np.int64)
    if times.is_dated:
        step = _own_step(np.unique(numbers))
        numbers = step.number(numbers)
    stride = round(float(np.median(np.diff(numbers) / np.diff(known))))
    gaps = np.flatnonzero(np.isnan(times.values))
    nearest = np.abs(gaps[:, None] - known).argmin(axis=1)
    new = numbers[nearest] + stride * (gaps - known[nearest])
    if len({*new} - {*numbers}) < len(new):
        return None
    values = times.values.copy()
    values[gaps] = step.start(new) if times.is_dated else new
    if times.is_dated:  # on the same day of the period as the neighbour
        offsets = times.values[known] - step.start(numbers)
        values[gaps] = np.minimum(values[gaps] + offsets[nearest], step.start(new + 1) - 1)
    return replace(times, values=values)


def make_calendar(times: Times, account: Account) -> Calendar:
    """The periods of the file, or the longer ones that the user asked for."""
    distinct, period, notes = _distinct(times.values), account.options.period, account.notes
    if not times.is_dated:
        calendar = _numbered(distinct, times, period, notes)
    elif (months := _fiscal_months(distinct)) is not None and period != "week":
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
    own = _own_step(days)
    is_too_short = own.days < STEPS[unit].days
    if own.name != unit and (is_too_short or (unit == "week" and not own.days.is_integer())):
        own = STEPS[unit]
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
    counts = np.ones(len(every), dtype=bool)
    if step != own:
        counts = _whole_periods(days, own, step, notes)
    elif step.name == "day":
        open_days = _open_weekdays(days, notes)
        counts, season = open_days[(starts - A_MONDAY) % 7], int(open_days.sum())
    elif unit == "week":  # some calendars have no week 53
        thursdays = (starts + 3).astype("M8[D]")
        counts = np.isin(every, numbers) | (
            (thursdays - thursdays.astype("M8[Y]")).astype(int) < 364
        )
    positions = np.where(counts, counts.cumsum() - 1, -1)[numbers - every[0]]
    return Calendar(starts[counts].astype("M8[D]"), positions, step.name, season, step == own)


def _span(numbers: Positions) -> Positions:
    if numbers[-1] - numbers[0] >= MAX_PERIODS:
        raise InputError(
            f"spans {numbers[-1] - numbers[0] + 1:,} periods, over the limit of {MAX_PERIODS:,}; "
            "check --time, or give a longer --period"
        )
    return np.arange(numbers[0], numbers[-1] + 1)


def _open_weekdays(days: Positions, notes: list[str]) -> Flags:
    """From Monday to Sunday, whether the business ever records on that day."""
    records = np.bincount((days - A_MONDAY) % 7, minlength=7)
    # With fewer dates than this, a weekday may be missing by chance.
    if len(days) < 25 and not (len(days) >= 10 and records[:5].all() and not records[5:].any()):
        return np.ones(7, dtype=bool)
    if not records.all():
        closed = " or ".join(_WEEKDAYS[day] for day in np.flatnonzero(records == 0))
        notes.append(f"No date is a {closed}, so such days do not count as periods.")
    return records > 0


def _whole_periods(days: Positions, own: Step, step: Step, notes: list[str]) -> Flags:
    """For each period, whether it counts. A partial one would look like a fall in demand."""
    every = _span(step.number(days))
    start, end = step.start(np.array([every[0], every[-1] + 1]))
    first, last = own.start(own.number(days[[0, -1]]) + np.array([0, 1]))
    slack, how = own.days, ", Monday to Sunday" if step == WEEK else ""
    if not own.days.is_integer():
        slack -= 3  # months differ in length
    elif own != DAY and step != WEEK:
        how = f" by the date of each {own.name}, so some hold one {own.name} more than others"
    elif own == DAY and len(days) > 1:
        # A stretch with no dates is nothing unusual if the file has many like it, as weekends are.
        slack = float(np.quantile(np.diff(days), 0.9, method="higher"))
    notes.append(f"Demand was summed to {step.name}s{how}.")
    counts = np.ones(len(every), dtype=bool)
    for position, missing, edge in ((0, first - start, "first"), (-1, end - last, "last")):
        if missing >= slack:
            counts[position] = False
            notes.append(
                f"The {edge} {step.name} was left out: the file lacks "
                f"{counted(int(missing), 'day')} of it."
            )
    return counts


def _numbered(counts: Positions, times: Times, period: str | None, notes: list[str]) -> Calendar:
    unit, name = times.unit, period or times.unit
    sizes = _PERIODS_IN | {("day", "week"): times.week_length}
    size = 1 if unit in ("period", name) else sizes.get((unit, name))
    if size is None:
        raise InputError(
            f"numbers its {unit}s without dates, so they cannot be turned into {name}s; "
            "leave out --period"
        )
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
