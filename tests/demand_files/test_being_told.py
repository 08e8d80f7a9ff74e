"""Numbers that no header explains, the flags that say what they mean, and saved settings."""

import json
import random

import pandas as pd
import pytest

from orderupto import DemandQuestion, InputError, read_demand
from orderupto.demand_files import preview_of
from orderupto.files.spreadsheet import write_csv
from tests.demand_files.samples import BOTH, A, B, series

SUMS = [a + b for a, b in zip(A, B, strict=True)]
DAYS = [f"2024-01-{day}" for day in range(13, 25)]
MONTHS = [f"2024-{month:02}" for month in range(1, 13)]
ROWS = list(zip(DAYS, A, B, strict=True))
NAMES = list(pd.to_datetime(MONTHS).strftime("%b"))


@pytest.fixture
def save(tmp_path):
    def path_of(rows):
        lines = [row if isinstance(row, str) else ";".join(map(str, row)) for row in rows]
        (tmp_path / "demand.csv").write_text("\n".join(lines), encoding="utf-8")
        return tmp_path / "demand.csv"

    return path_of


def long(header, row, times=DAYS):
    """`row` makes the cells from the time, the item and its demand."""
    return [header, *(row(t, i, BOTH[i][at]) for at, t in enumerate(times) for i in BOTH)]


def across(headers, before=lambda demand: [], after=lambda demand: []):
    return [["SKU", *headers], *([i, *before(BOTH[i]), *BOTH[i], *after(BOTH[i])] for i in BOTH)]


def figures(other):
    """Under each item, named once, a row of another figure and a row of units."""
    pairs = ([[i, "xa", *map(other, BOTH[i])], ["", "xb", *BOTH[i]]] for i in BOTH)
    return [["Cikk", "Adat", *MONTHS], *(row for pair in pairs for row in pair)]


def ledger(receipt, every, has_balance):
    rows, stock = [["Date", "SKU", "Suunta", "Qty", "Saldo"]], dict.fromkeys(BOTH, 900)
    for at, day in enumerate(DAYS):
        for item, demand in BOTH.items():
            moves = [("U", 1), ("U", demand[at] - 1), *[("S", receipt + at)] * (at % every == 0)]
            for kind, quantity in moves:
                stock[item] += quantity if kind == "S" else -quantity
                rows.append([day, item, kind, quantity, stock[item]])
    return [row[: 4 + has_balance] for row in rows]


SALES = [(d, "cash", n, p) for d in DAYS for n, p in [("A", 2.5), ("A", 2.5), ("B", 4)]]
ASKED = {
    "prices": (figures(lambda units: 100 + units % 3), BOTH),
    "money": (figures(lambda units: 7 * units), BOTH),
    "fractions": (figures(lambda units: 70.5 - units % 41), BOTH),
    "plans": (figures(lambda units: 40 + 10 * (units % 7)), BOTH),
    "large numbers": (figures(lambda units: 701 + 97 * (units % 17)), BOTH),
    "a balance": (ledger(10, 1, has_balance=True), BOTH),
    "deliveries": (ledger(100, 3, has_balance=False), BOTH),
    "an unnumbered last period": (across([*MONTHS[:11], "nyt"]), BOTH),
    "a misspelt period": (across([*MONTHS[:5], "kesä", *MONTHS[6:]]), BOTH),
    "a currency sign": (["Date;A;B", *zip(DAYS, [f"€{a}" for a in A], B, strict=True)], BOTH),
    "a unit": (["Date;A;B", *zip(DAYS, [f"{a} kg" for a in A], B, strict=True)], BOTH),
    "numbered movements": (
        [[{"U": 261, "S": 101}.get(cell, cell) for cell in row] for row in ledger(100, 3, False)],
        BOTH,
    ),
    "purchases beside sales": (
        long("Date;SKU;Qty;Sold", lambda t, i, q: [t, i, 24 * (q % 2), q]),
        BOTH,
    ),
    "sales at changing prices": (
        long("Date;SKU;Uds;Sales", lambda t, i, q: [t, i, q, q * (2 + q % 3 / 4)]),
        BOTH,
    ),
    "a stock under a word for sales": (
        [
            "Date;SKU;Kpl;Sold",
            *((DAYS[at], "A", a, 900 - sum(A[: at + 1])) for at, a in enumerate(A)),
        ],
        {"A": A},
    ),
    "sales in money": (long("Date;SKU;Uds;Sales", lambda t, i, q: [t, i, q, q * 2.5]), BOTH),
    "a price for each sale": (["Date;Via;Product;Hinta", *SALES], {"A": [2] * 12, "B": [1] * 12}),
    "figures of very different sizes": (
        ["Date;A;Kävijät", *zip(DAYS, A, [90_000 + 999 * b for b in B], strict=True)],
        {"A": A},
    ),
    "figures beside a word for sales": (
        ["Date;Sales X;P;Q;R", *((d, a, 900 + b, b, 70 - b % 9) for d, a, b in ROWS)],
        {"Sales X": A},
    ),
    "unknown months and a total": (
        [*across([*"αβγδεζηθικλμ", "ω"], after=lambda demand: [sum(demand)]), ["C", *[1] * 12, 12]],
        BOTH | {"C": [1] * 12},
    ),
    "unknown names of periods": (
        long("Vko;Nimi;Kpl", lambda t, i, q: [t, i, q], [f"{n}. vko" for n in range(1, 13)]),
        BOTH,
    ),
}


@pytest.mark.parametrize(("rows", "expected"), ASKED.values(), ids=ASKED)
def test_the_first_answer_to_one_plain_question_is_right_and_is_remembered(save, rows, expected):
    path = save(rows)
    with pytest.raises(DemandQuestion) as raised:
        read_demand(path)
    question = raised.value
    assert question.question.endswith("?")
    assert "--" not in " ".join([question.question, question.reason, *question.answers])
    history = read_demand(path, **next(iter(question.answers.values())))
    assert series(history) == series(read_demand(path, **history.settings)) == expected


UNASKED = {
    "a mean": across([*MONTHS, "Ka"], after=lambda demand: [round(sum(demand) / 12)]),
    "a total": across([*MONTHS, "Yht"], after=lambda demand: [sum(demand)]),
    "takings with cents": ["Date;A;B;Kassa", *((*row, f"${row[1] * 3.1:.2f}") for row in ROWS)],
    "a column of totals": ["Date;A;B;Yht", *zip(DAYS, A, B, SUMS, strict=True)],
    "a lead time": across(["Aika", *MONTHS], before=lambda demand: [2 + demand[0] % 2]),
    "a forecast under its own title": [
        ["", 2024, *[""] * 11, "Forecast", "", ""],
        *across([*NAMES, *NAMES[:3]], after=lambda demand: demand[:3]),
    ],
    "a footnote on a year": [["", 2023, *[""] * 5, "20241)"], *across(NAMES[6:] + NAMES[:6])],
    "a title over the first months": [["", "Usage", "", 2024], *across(NAMES[10:] + NAMES[:10])],
    "months that look like numbers": across([f"{month:02}.2024" for month in range(1, 13)]),
    "weekdays": long("Date;SKU;Qty", lambda t, i, q: [f"{t} ({'月火'[int(t[-1]) % 2]})", i, q]),
    "a date for each order": long(
        "Order;Date;SKU;Qty", lambda t, i, q: [f"N{t[-2:]}", t * (i == "A"), i, q]
    ),
}


@pytest.mark.parametrize("rows", UNASKED.values(), ids=UNASKED)
def test_what_the_numbers_explain_is_not_asked(save, rows):
    history = read_demand(save(rows))
    assert (series(history), history.warnings) == (BOTH, ())


@pytest.mark.parametrize(
    "row",
    [
        lambda at, name: [DAYS[at], name, A[at], 10 + ord(name), ""],
        lambda at, name: [DAYS[at], name, A[at], B[at], A[at] * B[at]],
        lambda at, name: [f"2024-0{at // 4 + 1}-{10 + at % 4 * 5 + at % 3}", name, A[at], "", ""],
    ],
    ids=["a price list", "amounts", "days with no row"],
)
def test_a_log_with_one_sale_a_day_is_not_taken_for_one_series(save, row):
    path = save(["Date;Nimi;Qty;Hinta;Yht", *(row(at, "XYZ"[at % 3]) for at in range(12))])
    with pytest.raises(DemandQuestion) as raised:
        read_demand(path)
    table = read_demand(path, **next(iter(raised.value.answers.values()))).table
    totals = table.groupby("item")["demand"].sum().to_dict()
    assert totals == {name: sum(A[at::3]) for at, name in enumerate("XYZ")}


def test_a_standing_order_among_several_items_is_no_question(save):
    rng = random.Random(1)
    demand = {name: rng.sample(A, 12) for name in "PQRS"} | {"T": [200] * 12}
    rows = [[day, name, demand[name][at]] for at, day in enumerate(DAYS) for name in demand]
    history = read_demand(save(["Date;Nimi;Qty", *rows]))
    assert series(history) == demand and "hardly change" in history.warnings[0]


def test_products_that_are_each_sold_once_are_not_summed_silently(save):
    rows = ([day, f"Tuoli {a}", b] for day, a, b in ROWS)
    assert "'Product' may name" in read_demand(save(["Date;Product;Qty", *rows])).warnings[0]


def test_the_weather_beside_one_series_is_not_asked_about(save):
    rows = ([day, ["pouta", "sade", "lumi"][a % 3], a, b] for day, a, b in ROWS)
    history = read_demand(save(["Date;Sää;Qty;Aste", *rows]))
    assert (series(history), history.warnings) == ({"Qty": A}, ())


@pytest.mark.parametrize(
    ("labels", "is_warned"),
    [("S M L", False), ("Piste1 Piste2", False), ("IN UT", True), ("Tot Enn Ost", True)],
)
def test_labels_that_look_like_shops_or_sizes_get_only_a_note(save, labels, is_warned):
    rng = random.Random(1)
    rows = [[i, label, *rng.sample(A, 12)] for i in "XY" for label in labels.split()]
    history = read_demand(save([["SKU", "Laji", *MONTHS], *rows]))
    assert "whatever their 'Laji'" in " ".join(history.warnings if is_warned else history.notes)


def test_large_numbers_in_a_log_may_be_money(save):
    rows = [[day, "A", 1000 * each] for day, *both in ROWS for each in both]
    path = save(["Päivä;Product;Hinta", *rows])
    assert "may be money" in " ".join(read_demand(path).warnings)
    assert not read_demand(path, quantity="Hinta").warnings


def test_a_label_that_the_numbers_do_not_explain_is_a_warning_until_it_is_confirmed(save):
    rows = long("Date;SKU;Ovi;Qty", lambda t, i, q: [t, i, "I", q])
    path = save(rows + long("", lambda t, i, q: [t, i, "L", q])[1:])
    assert "whatever their 'Ovi' ('I', 'L')" in " ".join(read_demand(path, item="SKU").warnings)
    assert "Ovi" not in " ".join(read_demand(path, item="SKU", where="Ovi=*").warnings)


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        (["Month;Qty", *zip([*MONTHS[:11], "nyt"], A, strict=True)], "no readable time"),
        (["Date;A;B;C", *zip(DAYS, A, B, ["ei"] * 8 + A[:4], strict=True)], "'C' was left out"),
        (long("Date;SKU;Kpl;Sales", lambda t, i, q: [t, i, q, q * (8 + q % 5)]), "may be money"),
        (across([*MONTHS[:10], "2024-11 arvio", "2024-12 arvio"]), "includes '2024-11 arvio'"),
    ],
)
def test_numbers_in_doubt_are_a_warning(save, rows, words):
    assert words in read_demand(save(rows)).warnings[0]


def test_where_keeps_the_rows_with_any_of_the_values(save):
    rows = [(day, "A", shop, shop * 10) for day in DAYS for shop in (1, 2, 3)]
    path = save(["Date;SKU;Store;Qty", *rows])
    expected = {"A / 1": [10] * 12, "A / 3": [30] * 12}
    assert series(read_demand(path, where={"Store": [1, 3]})) == expected
    assert series(read_demand(path, where=["store=1", "store=3", "SKU=a"])) == expected
    assert "No row has '4'" in read_demand(path, where={"Store": [1, 4]}).warnings[0]
    for where, message in [
        ("Store", "write COLUMN=VALUE"),
        ("Stroe=1", "Did you mean 'Store'"),
        ("Store=9", "unknown value '9'.*Allowed: 1, 2, 3"),
    ]:
        with pytest.raises(InputError, match=message):
            read_demand(path, where=where)


def test_time_takes_any_columns_in_the_order_given(save):
    path = save(["Name;x;y;z", "A;1;2;3"])
    assert series(read_demand(path, time="z..x")) == {"A": [3, 2, 1]}
    assert series(read_demand(path, time="y,z,x")) == {"A": [2, 3, 1]}
    path = save(["Osa;Kausi;Kpl", "kevät;alku;4", "kevät;loppu;5", "kesä;alku;6"])
    history = read_demand(path, time="Osa,Kausi", quantity="Kpl")
    assert series(history) == {"Kpl": [4, 5, 6]}
    assert "from 'kevät alku' to 'kesä alku'" in history.warnings[0]
    path = save(["Pv;Kk;Year;Kpl", "30;1;2024;4", "31;1;2024;5", "1;2;2024;6"])
    assert read_demand(path, time="Pv,Kk,Year").table["period"][2] == pd.Timestamp("2024-02-01")


def test_a_period_with_no_date_gets_the_next_one(save):
    history = read_demand(save(across([*MONTHS[:11], "nyt"])), time="2024-01..")
    assert history.table["period"].max() == pd.Timestamp("2024-12-01")


def test_every_column_is_offered_and_the_likeliest_comes_first(save):
    draw = random.Random(1)
    header = ["Date", *(f"K{letter}" for letter in "abcdefghijk"), "Nimi", "Qty", "Paino"]
    rows = [[d, *draw.choices("xyz", k=11), i, 2, 1.5] for d in DAYS for i in "ABCDABCD"]
    with pytest.raises(DemandQuestion, match="Which column names the items") as raised:
        read_demand(save([header, *rows]))
    offered = [answer["item"][0] for answer in raised.value.answers.values()]
    assert offered[0] == "Nimi"
    assert {*header[1:-2], "Paino", "none"} <= {*offered}


def test_counting_rows_is_offered_beside_the_quantities(save):
    with pytest.raises(DemandQuestion) as raised:
        read_demand(save(long("Date;SKU;Web;Floor", lambda t, i, q: [t, i, q, 70 - q])))
    assert {"count_rows": True} in raised.value.answers.values()


def test_takings_beside_the_items_are_asked_about(save):
    takings = [3 * a + 2 * b for a, b in zip(A, B, strict=True)]
    with pytest.raises(DemandQuestion, match="'CA' is a weighted sum") as raised:
        read_demand(save(by_item(A=A, B=B, CA=takings)))
    assert {"quantity": ["A", "B"]} in raised.value.answers.values()


def test_a_column_for_each_item_is_called_that(save):
    draw = random.Random(1)
    rows = [(day, *draw.choices(range(4), k=3)) for day in sorted(DAYS * 3)]
    with pytest.raises(DemandQuestion) as raised:
        read_demand(save(["Date;bun;pie;tart", *rows]))
    assert next(iter(raised.value.answers)).startswith("None; each of 'bun', 'pie', 'tart' is")


def test_another_column_of_dates_gives_the_same_items(save):
    rows = [
        (day, DAYS[(at // 2 + shop) % 12], "A", shop, 5)
        for at, day in enumerate(DAYS)
        for shop in (1, 2)
    ]
    path = save(["Ordered;Shipped;SKU;Store;Qty", *rows])
    for time in ("Ordered", "Shipped"):
        assert [*series(read_demand(path, time=time))] == ["A / 1", "A / 2"]


def test_shopify_orders_need_no_question(save):
    rows = ["Name;Financial Status;Paid at;Created at;Lineitem quantity;Lineitem name;Cancelled at"]
    orders = [("paid", "")] * 10 + [("refunded", ""), ("pending", DAYS[-1])]
    for at, (status, cancelled) in enumerate(orders):
        rows.append([f"#{at}", status, DAYS[at // 2], DAYS[at % 10], A[at], "A", cancelled])
        rows.append([f"#{at}", "", "", DAYS[at % 10], B[at], "B", ""])
    assert series(read_demand(save(rows))) == {"A": A[:10], "B": B[:10]}
    rearranged = [rows[0].split(";")[::-1], *sorted(row[::-1] for row in rows[1:])]
    assert series(read_demand(save(rearranged))) == {"A": A[:10], "B": B[:10]}


def test_a_second_table_behind_row_numbers_is_named(save):
    rows = [*zip(range(4), DAYS, A, strict=False), *((n, f"Shop {n}x", 3) for n in range(4, 12))]
    path = save(["index;Date;Qty", *rows])
    with pytest.raises(InputError, match=r"line 6: .*a second table"):
        read_demand(path)
    assert preview_of(path).loc[6, ("Date", "")] == "Shop 4x"


def by_month(first, last, spelt="{}", extra=()):
    headers = [spelt.format(month) for month in MONTHS[first:last]]
    rows = ([i, *BOTH[i][first:last], *[9] * len(extra)] for i in BOTH)
    return [["SKU", *headers, *extra], *rows]


def by_item(**items):
    return [["Date", *items], *zip(DAYS, *items.values(), strict=True)]


def with_money(count):
    units, money = by_month(0, count, "{} kpl"), by_month(0, count, "{} mk")
    return [one + other[1:] for one, other in zip(money, units, strict=True)]


def from_start(count):
    return {item: demand[:count] for item, demand in BOTH.items()}


GROUP = ["Date;SKU;Qty", *zip(DAYS * 3, sorted("ABC" * 12), A + B + SUMS, strict=True)]
EXPORTS = {
    "a rolling window": (by_month(0, 6), {}, by_month(1, 7), {"A": A[1:7], "B": B[1:7]}),
    "before a price": (
        by_month(0, 6, "{}", ["Price"]),
        {},
        by_month(0, 7, "{}", ["Price"]),
        from_start(7),
    ),
    "one of two runs": (with_money(6), {"time": "#8..#13"}, with_money(7), from_start(7)),
    "periods with no dates": (
        ["SKU;x;y", "A;1;2"],
        {"time": "x..y"},
        ["SKU;x;y;z", "A;1;2;3"],
        {"A": [1, 2, 3]},
    ),
    "a new item": (by_item(A=A, B=B), {}, by_item(A=A, C=A[::-1], B=B), BOTH | {"C": A[::-1]}),
    "a group of items": (GROUP, {}, GROUP, BOTH),
    "the order of dates": (
        ["Date;Qty", "12/01/2024;4", "13/01/2024;5"],
        {},
        ["Date;Qty", "01/02/2024;6", "02/02/2024;7", "03/02/2024;8"],
        {"Qty": [6, 7, 8]},
    ),
    "the decimal mark": (["Day;Qty", "1;1,5", "2;3"], {}, ["Day;Qty", "1;1.200"], {"Qty": [1200]}),
    "years across": (
        ["Month;2023;2024", *zip(NAMES, A, B, strict=True)],
        {},
        ["Month;2023;2024;2025", *zip(NAMES, A, B, A, strict=True)],
        {"demand": A + B + A},
    ),
}


@pytest.mark.parametrize(("first", "flags", "later", "expected"), EXPORTS.values(), ids=EXPORTS)
def test_settings_read_a_later_export(save, first, flags, later, expected):
    settings = json.loads(json.dumps(read_demand(save(first), **flags).settings))
    history = read_demand(save(later), **settings)
    assert series(history) == expected
    assert series(read_demand(save(later), **history.settings)) == expected


@pytest.mark.parametrize(
    ("first", "later", "message"),
    [
        (GROUP, ["Date;SKU;Units", *GROUP[1:]], "unknown column 'Qty'"),
        (by_item(A=A, B=B), by_item(A=A, Bee=B), "unknown column 'B'"),
        (by_month(0, 6), by_month(0, 6, "{} kg"), "no header is a period like 2024-01"),
    ],
)
def test_a_header_that_has_changed_is_named(save, first, later, message):
    settings = read_demand(save(first)).settings
    with pytest.raises(InputError, match=message):
        read_demand(save(later), **settings)


def test_names_that_our_files_quote_read_back(tmp_path):
    names, path = ["+1", "=A", "'+1", "'t Hoekje"], tmp_path / "demand.csv"
    table = pd.DataFrame({"period": [1] * 4 + [2] * 4, "item": names * 2, "demand": A[:8]})
    for frame in (
        table,
        table.pivot(index="period", columns="item", values="demand").reset_index(),
    ):
        write_csv(frame, path)
        assert {*series(read_demand(path))} == {*names}
