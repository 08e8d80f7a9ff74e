"""Times that are packed, split over rows and headers, or run past the end of a year.

Every file here holds the demands 1, 2, 3 and so on in the order in which they happened.
"""

import calendar

import numpy as np
import pandas as pd
import pytest

from orderupto import InputError, read_demand

DAYS = pd.date_range("2021-01-04", periods=70)
WEEKS = pd.date_range("2022-07-04", periods=45, freq="7D")
MONTHS = pd.date_range("2020-04-01", periods=36, freq="MS")
YEARS = pd.date_range("2021-01-01", periods=24, freq="MS")
WORKDAYS = DAYS[DAYS.day_of_week < 5]
WINTER = pd.date_range("2021-11-01", periods=150)
FROM_SUNDAY = pd.date_range("2023-01-01", periods=28)


@pytest.fixture
def read(tmp_path):
    def history(lines, **flags):
        path = tmp_path / "demand.csv"
        path.write_text("\n".join(lines), encoding="utf-8")
        return read_demand(path, **flags)

    return history


def down(header, times):
    return [f"{header},Qty", *(f"{time},{number}" for number, time in enumerate(times, start=1))]


def across(times):
    return [f"SKU,{','.join(times)}", "A," + ",".join(str(n + 1) for n in range(len(times)))]


def crossed(header, rows, columns):
    """A table with one part of each time in its rows, and the other in its headers."""
    cells = {pair: str(n) for n, pair in enumerate(zip(rows, columns, strict=True), start=1)}
    headers = list(dict.fromkeys(columns))
    lines = [
        [row, *(cells.get((row, name), "") for name in headers)] for row in dict.fromkeys(rows)
    ]
    return [",".join(line) for line in [[header, *headers], *lines]]


def fiscal(pattern):
    ends = MONTHS.year + (MONTHS.month > 3)
    return [pattern.format(start=end - 1, end=end, short=end % 100) for end in ends]


def assert_in_order(history, count):
    assert history.table["demand"].tolist() == list(range(1, count + 1))
    assert history.table["item"].nunique() == 1


@pytest.mark.parametrize(
    ("lines", "periods"),
    [
        (down("Period", MONTHS.strftime("%Y0%m")), MONTHS),
        (down("Period", MONTHS.strftime("%y%m")), MONTHS),
        (across(MONTHS.strftime("%y%m")), MONTHS),
        (down("Week", WEEKS.strftime("%g%V")), WEEKS),
        (down("wm_yr_wk", WEEKS.strftime("1%g%V")), WEEKS),
        (down("Date", DAYS.strftime("%y%m%d")), DAYS),
        (down("Date", DAYS.strftime("%d%m%Y")), DAYS),
        (down("MATNR,BUDAT", DAYS.strftime("A,%Y%m%d")), DAYS),
        (down("Week", [f"{w:%F}/{w + pd.Timedelta(days=6):%F}" for w in WEEKS]), WEEKS),
        (crossed("Month", YEARS.strftime("%b"), YEARS.strftime("%Y")), YEARS),
        (crossed("", YEARS.strftime("%B"), YEARS.strftime("Sales %Y")), YEARS),
        (crossed("Year", MONTHS.strftime("%Y"), MONTHS.strftime("%b")), MONTHS),
        (crossed("Week", WEEKS.strftime("%V"), WEEKS.strftime("%G")), WEEKS),
        (crossed("Year", YEARS.strftime("%Y"), YEARS.strftime("%m")), YEARS),
        (crossed("Year", fiscal("FY{end}"), MONTHS.strftime("%b")), MONTHS),
        (crossed("Year", fiscal("{start}/{short}"), MONTHS.strftime("%b")), MONTHS),
        (crossed("Month", MONTHS.strftime("%b"), fiscal("FY{short}")), MONTHS),
        (crossed("Month", MONTHS.strftime("%b"), fiscal("{start}/{short}")), MONTHS),
        (
            down("Fiscal Year,Month", np.char.add(fiscal("{end},"), [*MONTHS.strftime("%b")])),
            MONTHS,
        ),
        (down("Year,Week", WEEKS.strftime("2023,%V")), WEEKS),
        (down("Year,Week,Day", DAYS.strftime("%G,%V,%u")), DAYS),
        (crossed("Year,Week", DAYS.strftime("%G,%V"), DAYS.strftime("%a")), DAYS),
        (
            crossed("Week ending", DAYS.to_period("W").strftime("%Y-%m-%d"), DAYS.strftime("%a")),
            DAYS,
        ),
        (crossed("Year,Month", WINTER.strftime("%Y,%m"), WINTER.strftime("%d")), WINTER),
    ],
)
def test_dated_periods(read, lines, periods):
    history = read(lines)
    assert_in_order(history, len(periods))
    assert history.table["period"].tolist() == periods.tolist()


@pytest.mark.parametrize(
    ("lines", "count", "season"),
    [
        (down("Week", WEEKS.strftime("%V")), 45, 52),
        (across(WEEKS.strftime("W%V")), 45, 52),
        (down("Month", MONTHS[:12].month), 12, 12),
        (across([f"M-{ago}" for ago in range(24, 0, -1)]), 24, 12),
        (down("Year,Week", [f"{y},{w}" for y in (2021, 2022) for w in range(1, 54)]), 106, 52),
        (down("Month,Day", DAYS.strftime("%m,%d")), 70, 7),
        (down("Month,Day", WINTER.strftime("%b,%d")), 150, 7),
        (down("Month,Day", WINTER.strftime("%m,%d")), 150, 7),
        (crossed("Day", WINTER.strftime("%d"), WINTER.strftime("%b")), 150, 7),
        (down("Month,Week", [f"{m},{w}" for m in (1, 2, 3) for w in (1, 2, 3, 4)]), 12, 52),
        (down("Year,Month,Week", [f"2021,{m},{w}" for m in (1, 2) for w in (1, 2, 3)]), 6, 52),
        (down("Week,Day", WORKDAYS.strftime("%V,%u")), 50, 5),
        (down("Week,Weekday", FROM_SUNDAY.strftime("%U,%A")), 28, 7),
        (crossed("Week", WORKDAYS.strftime("%V"), WORKDAYS.strftime("%a")), 50, 5),
        (down("Date", pd.date_range("2021-01-01", periods=30, freq="SMS").date), 30, 24),
        (down("Date", pd.date_range("2021-01-01", periods=30, freq="SME").date), 30, 24),
        (down("Date", (DAYS[0] + pd.to_timedelta(np.cumsum([28, 28, 35] * 8), "D")).date), 24, 12),
    ],
)
def test_periods_keep_their_order_with_nothing_between(read, lines, count, season):
    history = read(lines)
    assert_in_order(history, count)
    assert history.season_length == season


def test_the_newest_week_may_come_first(read):
    header, *rows = down("Week", WEEKS.strftime("%V"))
    assert_in_order(read([header, *rows[::-1]]), 45)


def test_an_item_that_starts_late_is_not_the_end_of_a_year(read):
    weeks = {"A": range(27, 53), "B": range(1, 53), "C": range(1, 20)}
    table = read(["Item,Week,Qty", *(f"{i},{w},{w}" for i in weeks for w in weeks[i])]).table
    assert table["period"].tolist() == table["demand"].tolist()


def test_more_than_a_year_of_weeks_needs_the_year(read):
    with pytest.raises(InputError, match="start again"):
        read(down("Week", [*range(27, 53), *range(1, 35)]))


def test_years_above_their_months_in_a_pivot_table(read):
    lines = ["Row Labels,Sum of Qty"]
    for number, month in enumerate(YEARS, start=1):
        lines += [f"{month.year},999"] * (month.month == 1)
        lines += [f"Qtr{month.quarter},99"] * (month.month % 3 == 1)
        lines.append(f"{calendar.month_abbr[month.month]},{number}")
    history = read([*lines, "Grand Total,300"])
    assert_in_order(history, 24)
    assert history.table["period"].tolist() == YEARS.tolist()


def test_years_in_the_headers_can_be_named_as_items(read):
    lines = crossed("Month", YEARS.strftime("%b"), YEARS.strftime("%Y"))
    assert set(read(lines, quantity="2021..2022").table["item"]) == {"2021", "2022"}


@pytest.mark.parametrize(
    ("times", "filled"),
    [
        ([100 * year + month for year in (1, 2, 3) for month in range(1, 13)], 212),
        (MONTHS[MONTHS.month.isin([5, 6, 7, 8])].strftime("%Y-%m"), 28),
    ],
)
def test_regular_gaps_are_filled_only_on_request(read, times, filled):
    with pytest.raises(InputError, match=r"regular pattern.*--period"):
        read(down("Month", times))
    assert len(read(down("Month", times), period="month").table) == filled


def test_the_irregular_gaps_of_a_slow_mover_are_filled(read):
    assert len(read(down("Week", [1, 2, 5, 12, 14, 20, 21, 30, 34, 40])).table) == 40


def test_a_few_short_gaps_are_filled_with_a_warning(read):
    history = read(down("Week", [1, 2, 3, 4, 7, 8, 11, 12]))
    assert "no record for 4 of its 12 weeks" in history.warnings[0]


def test_a_week_53_of_zero_is_not_a_period(read):
    rows = [f"{week},{week},{week + 52}" for week in range(1, 53)]
    assert_in_order(read(["Week,2021,2022", *rows, "53,0,0"]), 104)


def test_the_latest_year_may_come_first(read):
    rows = [f"{month},{month + 24},{month + 12},{month}" for month in range(1, 13)]
    assert_in_order(read(["Month,2023,2022,2021", *rows]), 36)


def test_hours_across_are_summed_to_days(read):
    rows = [f"2024-01-0{day}" + f",{day}" * 24 for day in (1, 2)]
    history = read(["Date," + ",".join(map(str, range(24))), *rows])
    assert history.table["demand"].tolist() == [24, 48]


def test_a_remark_does_not_name_a_series_of_several_rows(read):
    header, *rows = crossed("Month", YEARS.strftime("%b"), YEARS.strftime("%Y"))
    history = read([f"{header},Note", *(f"{row},checked" for row in rows)])
    assert set(history.table["item"]) == {"demand"}
