"""A known history in a random layout is read as that history or asked about, never as another."""

import csv
import random

import pandas as pd

from orderupto import DemandQuestion, read_demand
from tests.demand_files.samples import series

UNKNOWN = ["Tarih", "Kalem", "Adet", "Xq", "Nimi", "Vrsta", "Kode", "Jumlah", "Foo", "Kohde"]
SPELLINGS = {
    "D": ["%Y-%m-%d", "%d.%m.%Y", "%m/%d/%Y", "%d %b %Y", "%Y-%m-%d 08:30"],
    "W-MON": ["%Y-%m-%d", "%d/%m/%Y", "%G-W%V"],
    "MS": ["%Y-%m", "%b %Y", "%Y-%m-%d", "%m/%Y"],
}


def random_file(seed):
    """Rows of cells, and the demand of each item."""
    draw = random.Random(seed)
    unknown = draw.sample(UNKNOWN, len(UNKNOWN))

    def header(*known):
        return draw.choice([*known, unknown.pop()])

    step = draw.choice([*SPELLINGS])
    dates = pd.date_range("2023-01-01", periods=draw.randint(14, 30), freq=step)
    times = list(dates.strftime(draw.choice(SPELLINGS[step])))
    count = draw.randint(2, 5)
    codes = draw.choice([range(1, 9), range(100, 999), ["Mug", "Tea", "Pen", "Cap", "Bag", "Ink"]])
    items = [str(code) for code in draw.sample(codes, count)]
    most = draw.choice([6, 60, 6000])
    demand = {item: [draw.randint(1, most) for _ in times] for item in items}
    extras = {
        header("Price"): lambda: round(draw.uniform(1, 9), 2),
        header("Payment"): lambda: draw.choice(["cash", "card", "voucher"]),
        header("Promo"): lambda: draw.randint(0, 1),
        header("Currency"): lambda: "EUR",
    }
    extras = dict(draw.sample([*extras.items()], draw.randint(0, 2)))
    layout = draw.choice(["long", "long", "across", "columns"])
    if layout == "long":
        names = [header("Date"), header("SKU"), header("Qty", "Sales")]
        rows = [[t, item, demand[item][at]] for at, t in enumerate(times) for item in items]
        rows.sort(key=lambda row: row[1] * (seed % 2))
    elif layout == "across":
        names, rows = [header("SKU"), *times], [[item, *demand[item]] for item in items]
    else:
        # An unknown header over numbers is an item here, and nothing could tell it from one.
        extras = {name: cell for name, cell in extras.items() if name not in UNKNOWN}
        names = [header("Date"), *items]
        rows = [[t, *(demand[item][at] for item in items)] for at, t in enumerate(times)]
    if draw.random() < 0.5:  # one row is written as two, which add up to it
        row = draw.choice(rows)
        first = 2 if layout == "long" else 1
        rows.insert(rows.index(row) + 1, row[:first] + [cell // 2 for cell in row[first:]])
        row[first:] = [cell - cell // 2 for cell in row[first:]]
    table = [[*names, *extras], *([*row, *(cell() for cell in extras.values())] for row in rows)]
    if layout == "long":
        order = draw.sample(range(len(table[0])), len(table[0]))
        table = [[row[column] for column in order] for row in table]
    return table, demand


def outcome(seed, path):
    table, demand = random_file(seed)
    with path.open("w", newline="") as file:
        csv.writer(file, delimiter=",;\t"[seed % 3]).writerows(table)
    try:
        assert series(read_demand(path)) == demand, f"seed {seed}"
    except DemandQuestion as question:
        assert can_reach(demand, path, question), f"seed {seed}: {question}"
        return "asked"
    return "read"


def can_reach(demand, path, question):
    for arguments in question.choices.values():
        try:
            if series(read_demand(path, **arguments)) == demand:
                return True
        except DemandQuestion as further:
            if can_reach(demand, path, further):
                return True
    return False


def test_the_history_or_a_question_that_leads_to_it(tmp_path):
    outcomes = [outcome(seed, tmp_path / "demand.csv") for seed in range(50)]
    assert outcomes.count("read") > len(outcomes) / 2
