"""Periods that run past the end of a year without saying so: W52, W1, or April to March."""

from dataclasses import replace

import numpy as np
import pandas as pd

from orderupto.demand_files.calendar import Times
from orderupto.demand_files.steps import STEPS
from orderupto.errors import InputError
from orderupto.files.grid import Floats, Positions


def rolled_over(times: Times, items: Positions, source: str, notes: list[str]) -> Times:
    """Numbered periods, counted on where each item's numbers start again at 1."""
    numbers, owners = _in_runs(times.values, items)
    start = _start_of_cycle(numbers, owners) if times.cycle else None
    if start is not None:
        notes.append(
            f"The {times.unit}s run from {start:.0f} past the end of a year, so the 1 that follows "
            f"{times.cycle} was numbered {times.cycle + 1}, and so on."
        )
        return replace(times, values=times.values + times.cycle * (times.values < start))
    is_same = np.diff(owners) == 0
    steps = np.diff(numbers)[is_same]
    if (steps < 0).any() and np.mean(steps == 1) > 0.7:
        repeats = pd.DataFrame({"owner": owners, "number": numbers}).duplicated().sum()
        at_year_end = (steps == 1 - times.cycle).any() and times.cycle
        if repeats > (1 if at_year_end else len(numbers) / 4):
            raise InputError(
                f"the {times.unit}s in {source} start again; add a column for the year to --time, "
                "or name what tells the runs apart with --item"
            )
    return times


def in_fiscal_years(times: Times, items: Positions, notes: list[str]) -> Times | None:
    """Weeks, months or quarters redated, if their order shows that years start after January."""
    step, is_time = STEPS[times.unit], ~np.isnan(times.values)
    days = np.where(is_time, times.values, 0).astype(np.int64)
    is_week = times.unit == "week"
    years = STEPS["year"].number(days + 3 * is_week)  # a week is in the year of its Thursday

    def first_period(years: Positions) -> Positions:
        return step.number(STEPS["year"].start(years) + 3 * is_week)

    into_year = step.number(days) - first_period(years)
    owners = items * (np.ptp(years) + 1) + years - years.min()
    start = _start_of_cycle(*_in_runs(np.where(is_time, into_year, np.nan), owners))
    if start is None:
        return None
    fiscal = step.start(first_period(years - (into_year >= start)) + into_year)
    # Calendar years under months in a fiscal order would be torn apart by this.
    if np.ptp(fiscal[is_time]) > np.ptp(days[is_time]) + 31:
        return None
    notes.append(
        f"Each year starts with {times.unit} {start + 1:.0f}, so it was read as a fiscal year "
        "that ends in the year named."
    )
    return replace(times, values=np.where(is_time, fiscal, np.nan))


def _in_runs(numbers: Floats, owners: Positions) -> tuple[Floats, Positions]:
    """Each owner's numbers together, in the order of the file."""
    numbers, owners = np.broadcast_arrays(numbers, owners)
    is_number = ~np.isnan(numbers)
    order = np.argsort(owners[is_number], kind="stable")
    return numbers[is_number][order], owners[is_number][order]


def _start_of_cycle(numbers: Floats, owners: Positions) -> float | None:
    """The number from which all runs are in order, if that is not the lowest."""
    is_same = np.diff(owners) == 0
    steps = np.diff(numbers)[is_same]
    if (steps < 0).sum() > (steps > 0).sum():  # the newest comes first
        return _start_of_cycle(numbers[::-1], owners[::-1])
    wraps = np.flatnonzero(is_same & (np.diff(numbers) < 0))
    if not len(wraps) or 2 * len(wraps) > np.count_nonzero(steps > 0):
        return None
    is_first = np.append(True, ~is_same) & np.isin(owners, owners[wraps])
    start = float(numbers[is_first].min())
    counted_on = numbers + (np.ptp(numbers) + 1) * (numbers < start)
    return start if (np.diff(counted_on)[is_same] >= 0).all() else None
