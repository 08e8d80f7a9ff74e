"""Dates are written by pandas in many spellings, and must come back as the periods they were."""

import pandas as pd
import pytest

from orderupto import InputError, read_demand

DAYS = pd.date_range("2023-12-20", periods=30)
WEEKS = pd.date_range("2020-11-02", periods=20, freq="7D")  # through a week 53
MONTHS = pd.date_range("2022-01-01", periods=26, freq="MS")
QUARTERS = pd.date_range("2022-01-01", periods=9, freq="QS")
GERMAN = "Jan. Feb. März Apr. Mai Juni Juli Aug. Sept. Okt. Nov. Dez."
FRENCH = "janv. févr. mars avr. mai juin juil. août sept. oct. nov. déc."
SPANISH = "ene feb mar abr may jun jul ago sep oct nov dic"


def read(tmp_path, times, header="Period", **flags):
    rows = [f"{time};{number}" for number, time in enumerate(times, start=1)]
    path = tmp_path / "demand.csv"
    path.write_text("\n".join([f"{header};Qty", *rows]), encoding="utf-8")
    return read_demand(path, **flags)


def spelt(dates, *patterns):
    return [pytest.param(dates, dates.strftime(pattern), id=pattern) for pattern in patterns]


@pytest.mark.parametrize(
    ("dates", "texts"),
    [
        *spelt(DAYS, "%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%y", "%y-%m-%d", "%Y%m%d"),
        *spelt(DAYS, "%d-%b-%y", "%A, %B %d, %Y", "%Y-%m-%dT23:30:00+01:00", "%m/%d/%y 1:05 PM"),
        *spelt(DAYS, "%d%b%Y", "%Y年%m月%d日"),
        *spelt(WEEKS, "%G-W%V", "%G%V", "KW %V/%G", "%d/%m/%Y", "%G-%V"),
        *spelt(MONTHS, "%Y-%m", "%Y%m", "%m/%Y", "%b-%y", "%y-%b", "%B %Y", "%YM%m", "%Y.%m"),
        *spelt(MONTHS, "%d/%m/%Y", "%m/%d/%Y", "%m.%Y", "%m/%y"),
        *[
            (MONTHS, [f"{names.split()[date.month - 1]} {date.year}" for date in MONTHS])
            for names in (GERMAN, FRENCH, SPANISH)
        ],
        (MONTHS, (MONTHS + pd.offsets.MonthEnd()).strftime("%Y-%m-%d")),
        (MONTHS, [f"{date.year + (date.month - 1) / 12:.4f}" for date in MONTHS]),
        (QUARTERS, [f"{date.year}Q{date.quarter}" for date in QUARTERS]),
        (QUARTERS, [f"Q{date.quarter}-{date:%y}" for date in QUARTERS]),
        (QUARTERS, (QUARTERS + pd.offsets.QuarterEnd()).strftime("%Y-%m-%d")),
        (DAYS, (DAYS - pd.Timestamp("1899-12-30")).days),
        (DAYS, (DAYS - pd.Timestamp("1970-01-01")).days * 86_400),
    ],
)
def test_spellings(tmp_path, dates, texts):
    table = read(tmp_path, texts).table
    assert table["period"].tolist() == dates.tolist()
    assert table["demand"].tolist() == list(range(1, len(dates) + 1))


@pytest.mark.parametrize(
    ("dates", "header", "pattern"),
    [
        (WEEKS, "Year;Week", "%G;%V"),
        (MONTHS, "Monat;Jahr", "%B;%Y"),
        (DAYS, "Day;Month;Year", "%d;%m;%Y"),
        (DAYS, "Year;Month;Day;Day of week", "%Y;%m;%d;%u"),
    ],
)
def test_dates_in_several_columns(tmp_path, dates, header, pattern):
    table = read(tmp_path, dates.strftime(pattern), header).table
    assert table["period"].tolist() == dates.tolist()


def test_day_and_month_are_never_guessed(tmp_path):
    texts = MONTHS[:12].strftime("%d/%m/%Y")
    with pytest.raises(InputError, match=r"'01/02/2022'.*--date-order"):
        read(tmp_path, texts)
    assert read(tmp_path, texts, date_order="day-first").period_name == "month"
    assert read(tmp_path, texts, date_order="month-first").period_name == "day"


def test_dates_in_both_orders_are_refused(tmp_path):
    with pytest.raises(InputError, match=r"'13/01/2024' has the day first but '01/14/2024'"):
        read(tmp_path, ["13/01/2024", "01/14/2024"])


def test_weekends_are_not_periods_of_a_business_calendar(tmp_path):
    days = pd.bdate_range("2024-01-01", periods=20)
    history = read(tmp_path, days.strftime("%Y-%m-%d"))
    assert (history.table["period"].tolist(), history.season_length) == (days.tolist(), 5)
    weekly = read(tmp_path, days.strftime("%Y-%m-%d"), period="week")
    assert weekly.table["demand"].tolist() == [15, 40, 65, 90]


def test_a_calendar_without_week_53_has_no_gap(tmp_path):
    table = read(tmp_path, ["2020-W51", "2020-W52", "2021-W01"]).table
    assert table["demand"].tolist() == [1, 2, 3]


def test_thirteen_periods_a_year_have_no_gap(tmp_path):
    times = [f"{year};{period}" for year in (2022, 2023) for period in range(1, 14)]
    assert read(tmp_path, times, "Year;Period").table["demand"].tolist() == list(range(1, 27))


def test_months_are_summed_to_whole_quarters(tmp_path):
    history = read(tmp_path, MONTHS[1:10].strftime("%Y-%m"), period="quarter")
    assert history.table["demand"].tolist() == [3 + 4 + 5, 6 + 7 + 8]


def test_fortnights_are_not_weeks_with_gaps(tmp_path):
    history = read(tmp_path, WEEKS[::2].strftime("%Y-%m-%d"))
    assert (history.period_name, history.season_length) == ("14-day period", 26)
