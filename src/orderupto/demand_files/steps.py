"""The length of a period, and the one that a file's dates keep."""

from dataclasses import dataclass

import numpy as np

from orderupto.files.grid import Positions

A_MONDAY = 4  # 5 January 1970


@dataclass(frozen=True)
class Step:
    """Periods of `size` days or months, one of which starts at the day or month `origin`."""

    base: str  # NumPy's "D" or "M"
    size: int
    origin: int = 0

    @property
    def name(self) -> str:
        for name, step in STEPS.items():
            if (step.base, step.size) == (self.base, self.size):
                return name
        return f"{self.size}-{'day' if self.base == 'D' else 'month'} period"

    @property
    def days(self) -> float:
        return self.size * (1 if self.base == "D" else 365.25 / 12)

    def number(self, days: Positions) -> Positions:
        ticks = days.astype("M8[D]").astype(f"M8[{self.base}]").astype(np.int64)
        return (ticks - self.origin) // self.size

    def start(self, numbers: Positions) -> Positions:
        ticks = numbers * self.size + self.origin
        return ticks.astype(f"M8[{self.base}]").astype("M8[D]").astype(np.int64)


class HalfMonths(Step):
    """Two periods a month. The second starts `origin` days after the first."""

    @property
    def name(self) -> str:
        return "half-month"

    @property
    def days(self) -> float:
        return 365.25 / 24

    def number(self, days: Positions) -> Positions:
        months = STEPS["month"].number(days)
        return 2 * months + (days - STEPS["month"].start(months) >= self.origin)

    def start(self, numbers: Positions) -> Positions:
        return STEPS["month"].start(numbers // 2) + numbers % 2 * self.origin


STEPS = {
    "day": Step("D", 1),
    "week": Step("D", 7, A_MONDAY),
    "month": Step("M", 1),
    "quarter": Step("M", 3),
    "year": Step("M", 12),
}


def own_step(days: Positions) -> Step:
    """The longest period that gives each date a period of its own."""
    if len(days) < 2:
        return STEPS["day"]
    gaps = np.diff(days)
    months = STEPS["month"].number(days)
    if (gaps % 7 == 0).all() and (gaps.min() < 28 or ((gaps % 28 == 0).all() and gaps.min() == 28)):
        size = int(np.gcd.reduce(gaps))
        return Step("D", size, int(days[0] % size))
    is_month_edge = np.isin(days, STEPS["month"].start(np.append(months, months + 1)) - [[0], [1]])
    if np.diff(months).all() and (is_month_edge.all() or 28 <= np.median(gaps) <= 31.5):
        size = int(np.gcd.reduce([*np.diff(months), 12]))
        # Periods dated by their last day end with that month, and others start with it.
        ends = (STEPS["month"].number(days + 1) > months).all()
        return Step("M", size, int(months[0] + ends) % size)
    if gaps.min() >= 13 and np.median(gaps) <= 16.5 and len(days) >= 6:
        into_month = days - STEPS["month"].start(months)
        halves = HalfMonths("M", 1, 14 if into_month.min() < 14 else 15)
        is_fixed = is_month_edge | np.isin(into_month, (14, 15))
        if is_fixed.all() and np.diff(halves.number(days)).all():
            return halves
    # Weekly records, some moved by a holiday or by a count that starts again each year.
    usual = int(np.bincount(days % 7).argmax())
    if (gaps % 7 == 0).all():
        return Step("D", 7, usual)
    if np.mean(gaps % 7 == 0) >= 0.7:
        return Step("D", 7, usual - 3)
    return STEPS["day"]


def fiscal_months(days: Positions) -> Positions | None:
    """For dates four or five weeks apart, as in a 4-4-5 calendar, the start of a month each."""
    gaps = np.diff(days)
    if len(gaps) < 5 or own_step(days).name != "week" or gaps.min() < 28 or np.median(gaps) > 35:
        return None
    months = np.append(0, np.round(gaps / STEPS["month"].days).cumsum()).astype(np.int64)
    offset = round(float(np.median(STEPS["month"].number(days) - months)))
    return STEPS["month"].start(months + offset)
