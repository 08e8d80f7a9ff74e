"""What is asked, what is only a warning, and that every choice of a question works."""

import os
import pickle
import subprocess
import sys
from itertools import accumulate

import pandas as pd
import pytest
from babel.dates import get_month_names

from orderupto import DemandQuestion, InputError, read_demand
from tests.demand_files.samples import A, B, series

DAYS = [f"2024-01-{day:02}" for day in range(1, 13)]
MONTHS = pd.date_range("2024-01-01", periods=12, freq="MS")
MONDAYS, FRIDAYS = (pd.date_range(DAYS[day], periods=12, freq="7D").date for day in (0, 4))
NAMES = list(MONTHS.strftime("%b"))


@pytest.fixture
def save(tmp_path):
    def path_of(rows):
        lines = [row if isinstance(row, str) else ",".join(map(str, row)) for row in rows]
        (tmp_path / "demand.csv").write_text("\n".join(lines), encoding="utf-8")
        return tmp_path / "demand.csv"

    return path_of


def columns(header, *cells):
    return [header, *zip(*cells, strict=True)]


def log(header, *labels):
    """Each day has the sales A - 1 and 1 of the first label, and B of the second."""
    sales = [(labels[0], [a - 1 for a in A]), (labels[1], B), (labels[0], [1] * 12)]
    return [header, *((d, label, q[at]) for at, d in enumerate(DAYS) for label, q in sales)]


SUMS = [a + b for a, b in zip(A, B, strict=True)]
ACROSS = ["Item", *NAMES]
QUESTIONS = {
    "the same periods twice": (
        [["Item", *[*MONTHS.strftime("%Y-%m")] * 2], ["A", *A, *B]],
        {"time": ["#2..#13"]},
        {"A": A},
    ),
    "unlike figures": (
        columns("Date,Air (C),Beer (l)", DAYS, [b / 4 for b in B], A),
        {"quantity": ["Beer (l)"]},
        {"Beer (l)": A},
    ),
    "codes in a log": (log("Date,Wg,Qty", 7, 9), {"item": ["Wg"]}, {"7": A, "9": B}),
    "a label that is no item": (log("Date,Payment,Qty", *"xy"), {"item": ["none"]}, {"Qty": SUMS}),
    "unknown headers": (
        columns("Päivä,Myynti,Kate", DAYS, A, B),
        {"quantity": ["Kate"]},
        {"Kate": B},
    ),
    "units and money": (
        columns("Date,X,Y", DAYS, A, [3 * a for a in A]),
        {"quantity": ["X"]},
        {"X": A},
    ),
    "turnover": (
        columns("Date,Guests,Revenue", DAYS, A, B),
        {"quantity": ["Revenue"]},
        {"Revenue": B},
    ),
    "a signed figure": (
        columns("Date,Soup,Air", DAYS, A, [b - 20 for b in B]),
        {"quantity": ["Soup"]},
        {"Soup": A},
    ),
    "an item called stock": (
        columns("Date,Soup,Stock", DAYS, A, B),
        {"quantity": ["Soup", "Stock"]},
        {"Soup": A, "Stock": B},
    ),
    "a count of the rows": (
        columns("Date,Lfd,Soup", DAYS, range(5, 17), A),
        {"quantity": ["Soup"]},
        {"Soup": A},
    ),
    "a running total": (
        columns("Date,Soup,So far", DAYS, A, accumulate(B)),
        {"quantity": ["Soup"]},
        {"Soup": A},
    ),
    "a pack size": (
        columns("Date,Move,Qty", DAYS, A, [1] * 12),
        {"quantity": ["Move"]},
        {"Move": A},
    ),
    "items like years": (
        columns("Week,2001,2002", range(1, 13), A, B),
        {"quantity": ["2001", "2002"]},
        {"2001": A, "2002": B},
    ),
    "repeated headers": (
        columns("Date,P,Q,P,Q", DAYS, A, B, B, B),
        {"quantity": ["#2", "#3"]},
        {"P": A, "Q": B},
    ),
    "no header": (
        columns((), [2023] * 6 + [2024] * 6, [*range(7, 13), *range(1, 7)], A)[1:],
        {"time": ["#1", "#2"]},
        {"column 3": A},
    ),
    "months ago": (
        [["Item", *(f"M-{n}" for n in range(1, 13))], ["A", *A]],
        {"date_order": "newest-first"},
        {"A": A[::-1]},
    ),
    "sorted weeks": (
        columns("Week,Qty", [*range(1, 7), *range(47, 53)], A),
        {"year_start": 47},
        {"Qty": A[6:] + A[:6]},
    ),
    "sorted weeks of one year": (
        columns("Year,Week,Qty", [2024] * 12, [*range(1, 7), *range(47, 53)], A),
        {"year_start": 47},
        {"Qty": A[6:] + A[:6]},
    ),
    "weeks that start on different days": (
        [
            "Date,SKU,Qty",
            *zip(MONDAYS, "A" * 12, A, strict=True),
            *zip(FRIDAYS, "B" * 12, B, strict=True),
            "2024-01-03,C,1",
        ],
        {"period": "week"},
        {"A": A, "B": B, "C": [1] + [0] * 11},
    ),
    "a product word that describes the model": (
        log("Date,Frame material,Model,Qty", "steel,X", "steel,Y") + [(DAYS[0], "oak,Z", 1)] * 9,
        {"item": ["Model"]},
        {"X": A, "Y": B, "Z": [9]},
    ),
    "items beside a total that is not theirs": (
        columns("Date,Soap,Cream,Total units", DAYS, A, B, A[::-1]),
        {"quantity": ["Soap", "Cream"]},
        {"Soap": A, "Cream": B},
    ),
    "a log of sales with no quantity": (
        columns("Date,Product,Age", DAYS * 2, "A" * 24, [18 + n for n in A + B]),
        {"count_rows": True},
        {"A": [2] * 12},
    ),
    "a rare kind of row": (
        [
            *columns("Date,SKU,Art,Qty", DAYS, "A" * 12, ["Salg"] * 12, A),
            (DAYS[-1], "A,Kreditt", 7),
        ],
        {"item": ["Art", "SKU"]},
        {"Salg / A": A, "Kreditt / A": [0] * 11 + [7]},
    ),
    "an R in a log": (
        [*log("Date,SKU,Type,Qty", "A,S", "B,S"), (DAYS[0], "A,R", 7), (DAYS[0], "A,R", 1)],
        {"item": ["SKU"]},
        {"A": [A[0] + 8, *A[1:]], "B": B},
    ),
    "sorted fiscal months": (
        columns("Fiscal year,Month,Qty", [2024] * 12, NAMES, A),
        {"year_start": 4},
        {"Qty": A[3:] + A[:3]},
    ),
    "rows in order": (columns("Week,Qty", [1, 2, 3, 4] * 3, A), {"time": ["rows"]}, {"Qty": A}),
    "no quantity": (
        ["Date,Item", "2024-01-01,T", "2024-01-01,T", "2024-01-02,T"],
        {"count_rows": True},
        {"T": [2, 1]},
    ),
    "blocks": (
        [ACROSS, "North", ["A", *A], "South", ["A", *B]],
        {"item": ["Block", "Item"]},
        {"North / A": A, "South / A": B},
    ),
    "a repeated item": ([ACROSS, ["A", *A], ["A", *B]], {"item": ["Item"]}, {"A": SUMS}),
    "blank names": (log("Date,SKU,Qty", "A", ""), {"item": ["SKU"]}, {"A": A, "(blank)": B}),
    "a row of totals": (
        [*columns("Date,Qty", DAYS, A), "Total,999"],
        {"quantity": ["Qty"]},
        {"Qty": A},
    ),
    "mostly filled": (
        columns("Date,Qty", ["2024-01-01", "2024-02-09", "2024-02-10", "2024-03-31"], A[:4]),
        {"period": "month"},
        {"Qty": [31, 59, 18]},
    ),
}


@pytest.mark.parametrize(("rows", "choice", "expected"), QUESTIONS.values(), ids=QUESTIONS)
def test_the_right_reading_is_offered_and_every_choice_works(save, rows, choice, expected):
    path = save(rows)
    with pytest.raises(DemandQuestion) as raised:
        read_demand(path)
    choices = list(raised.value.choices.values())
    readings = [series(read_demand(path, **arguments)) for arguments in choices]
    assert readings[choices.index(choice)] == expected


def test_a_question_shows_cells_readings_and_roles(save):
    path = save(columns("Date,SKU,Web,Shop floor", DAYS, "A" * 12, A, B))
    with pytest.raises(DemandQuestion) as raised:
        read_demand(path, decimal="point")
    question = pickle.loads(pickle.dumps(raised.value))
    assert "2024-01-01 | A | 31 | 5" in str(question)
    assert "--quantity 'Shop floor': 1 item over 12 days" in str(question)
    assert [*question.choices.values()][1] == {"decimal": "point", "quantity": ["Shop floor"]}
    assert list(question.preview.columns.get_level_values("role")) == ["time", "item", "", ""]
    preview = read_demand(path, quantity="#3").preview
    assert preview.loc[2, ("Web", "quantity")] == "31"


def test_a_column_of_totals_shows_a_period_that_was_missed(save):
    with pytest.raises(DemandQuestion, match=f"'Total' is {sum(A)}, but .* {sum(A[:-1])}"):
        read_demand(save([[*ACROSS[:-1], "Last", "Total"], ["A", *A, sum(A)]]))


def test_most_columns_may_not_be_dropped(save):
    years = ["Item", *(name for year in (2021, 2022, 2023) for name in (year, "xx", "yy", "zz"))]
    with pytest.raises(DemandQuestion, match="most columns of numbers were not read"):
        read_demand(save([years, ["A", *A], ["B", *B]]))


def test_a_second_table_is_not_added_to_the_first(save):
    with pytest.raises(InputError, match="line 3 starts a second table"):
        read_demand(save([ACROSS[:7], ["A", *A[:6]], ["Item", *NAMES[6:]], ["A", *A[6:]]]))


def test_a_flag_turns_a_question_into_a_warning(save):
    history = read_demand(save([*columns("Date,Qty", DAYS, A), "Total,999"]), quantity="Qty")
    assert history.warnings == ("The total in line 14 is 999, but what was read adds up to 378.",)


def test_rows_that_were_exported_twice_get_a_warning(save):
    rows = columns("Date,Qty", DAYS, A)
    assert "9 rows are exact copies" in read_demand(save(rows + rows[-9:])).warnings[0]


WEEKS = [(2021, week) for week in range(48, 54)] + [(2022, week) for week in range(1, 5)]
READ_RIGHT = {
    "remarks below the header": (
        ["Name,Cars", "Series,641574", *zip(DAYS, A, strict=True)],
        {"Cars": A},
    ),
    "forecasts below": ([ACROSS, "Actual", ["A", *A], "Forecast", ["A", *B]], {"A": A}),
    "forecasts under the header again": (
        [["Sales", *NAMES], ["A", *A], ["Plan", *NAMES], ["A", *B]],
        {"A": A},
    ),
    "years in blocks": ([ACROSS, "2023", ["A", *A], "2024", ["A", *B]], {"A": A + B}),
    "marked headers": (
        [["Item", *MONTHS[:10].strftime("%b %Y"), "Nov 2024 (p)", "Dec 2024 partial"], ["A", *A]],
        {"A": A},
    ),
    "a marked time": (
        columns("Month,Qty", [*MONTHS[:11].strftime("%Y-%m"), "2024-12 (p)"], A),
        {"Qty": A},
    ),
    "volume": (columns("Date,SKU,volume,industry_volume", DAYS, "A" * 12, A, B), {"A": A}),
    "ds and y": (columns("unique_id,ds,y,event", "A" * 12, DAYS, A, B), {"A": A}),
    "rainfall": (columns("Date,Soup,Tea,Rainfall", DAYS, A, B, B), {"Soup": A, "Tea": B}),
    "a name for no code": (log("Date,SKU,Product name,Qty", "A,Tea", ",Mug"), {"A": A, "Mug": B}),
    "a dash for no code": (
        log("Date,SKU,Name,Qty", "-,Tea", "-,Mug") + [(DAYS[-1], "C,Cap", 1)] * 9,
        {"Tea": A, "Mug": B, "C": [9]},
    ),
    "marked quantities": (columns("Date,Qty", DAYS, [*A[:9], "58 p", "36*", "21 (e)"]), {"Qty": A}),
    "a log in boxes": (log("Date,SKU,Boxes", "A", "B"), {"A": A, "B": B}),
    "subtotals with one name": (
        [ACROSS, ["A", *A], ["B", *B], ["Yht", *SUMS], ["C", *B], ["D", *A], ["Yht", *SUMS]],
        {"A": A, "B": B, "C": B, "D": A},
    ),
    "purchases": (log("Date,SKU,Type,Qty", "A,Sale", "A,Purchase"), {"A": A}),
    "a group": (
        columns("Date,Item,Qty", DAYS * 4, sorted("ABCD" * 12), A + [1] * 12 + B + SUMS),
        {"A": A, "B": [1] * 12, "C": B},
    ),
    "years among months": (
        [
            "Month,Qty",
            "2023,999",
            "2024,378",
            "2024 Q1,90",
            *zip(MONTHS.strftime("%Y %b"), A, strict=True),
        ],
        {"Qty": A},
    ),
    "a header that starts late": (
        [",,P,Q", *zip([2024] * 12, NAMES, A, B, strict=True)],
        {"P": A, "Q": B},
    ),
    "a clock beside the date": (
        columns("Date,Time,Qty", DAYS, [f"11:{b % 12 + 1:02}:10" for b in B], A),
        {"Qty": A},
    ),
}


@pytest.mark.parametrize(("rows", "expected"), READ_RIGHT.values(), ids=READ_RIGHT)
def test_read_with_no_question_or_warning(save, rows, expected):
    history = read_demand(save(rows))
    assert (series(history), history.warnings) == (expected, ())


@pytest.mark.parametrize("language", ["ru", "fi", "tr", "pl", "el", "hu"])
def test_months_in_other_languages(save, language):
    names = list(get_month_names("wide", "stand-alone", language).values())
    rows = [",2023" + "," * 11 + ",2024" + "," * 11, ["", *names, *names], ["A", *A, *B]]
    assert series(read_demand(save(rows))) == {"A": A + B}


@pytest.mark.parametrize(("parts", "expected"), [([60, 40], [100] * 9), ([99, 98], None)])
def test_weeks_53_and_1_are_one_week_if_they_hold_one_weeks_demand(save, parts, expected):
    demand = [100] * 5 + parts + [100] * 3
    history = read_demand(save(columns("Year,Week,Qty", *zip(*WEEKS, strict=True), demand)))
    assert series(history) == {"Qty": expected or demand}
    assert "week 53" in history.warnings[0]


def test_dates_that_a_spreadsheet_swapped_are_swapped_back(save):
    weeks = pd.date_range("2024-02-02", periods=12, freq="7D")
    times = [f"{week:%Y-%d-%m}" if week.day <= 12 else f"{week:%d/%m/%Y}" for week in weeks]
    history = read_demand(save(columns("Date,Qty", times, A)))
    assert (history.table["period"].tolist(), series(history)) == (list(weeks), {"Qty": A})
    assert "swapped" in history.warnings[0]


@pytest.mark.parametrize(
    ("sign", "extra"),
    [
        (1, ["2024-01-02,A,Sale,500", "2024-01-09,A,Sale,-500"]),
        (1, ["2024-01-02,A,Sale,500", "2024-01-09,A,Return,500"]),
        (1, ["2024-01-02,A,Sale,500", "2024-01-09,A,Sale,-300", "2024-01-11,A,Sale,-200"]),
        (1, ["2024-01-02,A,Cancelled,500"]),
        (-1, ["2024-01-02,A,261,-500", "2024-01-09,A,262,500"]),
        (-1, ["2024-01-09,A,101,31", "2024-01-10,A,101,400", "2024-01-11,A,101,300"]),
    ],
)
def test_a_return_cancels_its_sale_and_a_receipt_does_not(save, sign, extra):
    kind = "Sale" if sign > 0 else 261
    rows = columns("Date,SKU,Type,Qty", DAYS, "A" * 12, [kind] * 12, [sign * a for a in A])
    assert series(read_demand(save(rows + extra))) == {"A": A}


def test_in_a_log_a_slow_item_starts_with_the_file_and_a_new_one_does_not(save):
    new = [(day, "New", 2) for day in DAYS[8:] * 3]
    history = read_demand(save([*log("Date,SKU,Qty", "A", "B"), *new, (DAYS[6], "Slow", 1)]))
    assert series(history)["Slow"] == [0] * 6 + [1] + [0] * 5
    assert series(history)["New"] == [6] * 4


def test_a_short_name_in_an_unclear_code_page_is_asked_about(tmp_path):
    path = tmp_path / "demand.csv"
    path.write_bytes("Week,Item,Qty\n1,茶叶,5\n2,茶叶,6".encode("gbk"))
    with pytest.raises(DemandQuestion, match="'茶叶' in gbk"):
        read_demand(path)
    assert series(read_demand(path, encoding="gbk")) == {"茶叶": [5, 6]}


def test_a_letter_that_the_terminal_lacks_does_not_end_a_command():
    script = (
        "from orderupto.cli import main, terminal;"
        "main.app = lambda: (terminal.say('Łyżka'), terminal.print_table(['Ł'], [['ż']]));"
        "main.main()"
    )
    environment = os.environ | {"PYTHONIOENCODING": "cp1252"}
    run = subprocess.run([sys.executable, "-c", script], env=environment, capture_output=True)
    assert (run.returncode, run.stdout.splitlines()[0]) == (0, rb"\u0141y\u017cka")
