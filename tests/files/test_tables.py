import math

import openpyxl
import pandas as pd
import pytest

from orderupto import InputError
from orderupto.files import grid
from orderupto.files.tables import read_records
from orderupto.files.text import read_text

CLEAN = [{"name": "007", "sd": 1200.5}, {"name": "NA", "sd": 0.25}]


def read(tmp_path, text, **options):
    path = tmp_path / "table.csv"
    path.write_bytes(text.encode())
    return read_records(path, text_columns=["name"], **options)


@pytest.mark.parametrize(
    ("text", "lines"),
    [
        ("name,sd\n007,1200.5\nNA,.25", [2, 3]),
        ('\ufeff name , sd \r\n"007" , "1,200.5"\r\nNA,25%\r\n', [2, 3]),
        ("sep=;\nname;sd\n007;1.200,5\nNA;2,5e-1\n", [3, 4]),
        ("name\tsd\t\r007\t1\u202f200,5\t\r\t\t\rNA\t0,25\t\r", [2, 4]),
        ("Retailers, 2024\n\nname|sd\n007|1'200.5\nNA|0.25\n", [4, 5]),
        ("Exported:,today\nBy,me\n\nname,sd\n007,1200.5\n# checked\nNA,0.25\n", [5, 7]),
    ],
)
def test_files_as_people_save_them(tmp_path, text, lines):
    table = read(tmp_path, text)
    assert table.to_dict("records") == CLEAN
    assert table.index.tolist() == lines


def test_one_column_with_decimal_commas(tmp_path):
    assert read(tmp_path, "rho\n0,5\n-0,25\n1\n")["rho"].tolist() == [0.5, -0.25, 1]


def test_text_numbers_and_empty_cells_in_one_column(tmp_path):
    table = read(tmp_path, 'a,b\n"two\nlines",inf\n1e-3,\n,\N{MINUS SIGN}2\n')
    assert table["a"].to_dict() == {2: "two\nlines", 4: 0.001, 5: None}
    assert table["b"].tolist() == pytest.approx([math.inf, math.nan, -2], nan_ok=True)


def test_a_doubtful_mark_is_settled_by_the_user_or_another_column(tmp_path):
    assert read(tmp_path, "a\n1.200\n", decimal="comma")["a"].item() == 1200
    assert read(tmp_path, "a\n1.200\n", decimal="point")["a"].item() == 1.2
    assert read(tmp_path, "a;b\n1.200;0,5\n")["a"].item() == 1200


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("name,a\n1.5,1.200\n", r"line 2: '1\.200' may have a decimal mark or a thousands mark"),
        ("a;b\n1,5;1\n2.5;1\n", "line 3: '2.5' has a decimal point but line 2: '1,5'"),
        ("a,b\n1,2\n1,2,5\n", "line 3 has more cells"),
        ("a,b,c\n1,2,3\n1,2\n", "line 3 has 2 of the header's 3 cells"),
        ("name,a,b\n,days,EUR\nx,1,2\ny,3,4\n", "line 2: 'days' seems to be in a row of units"),
        ("a,a\n1,2\n", "'a' is repeated"),
        ("a,,c\n1,2,3\n4,5,6\n", "column 2 has no header"),
        ("1,2\n3,4\n", "where a header should be"),
        ('a,b\n1,"x\n2,y\n', "line 2: a quotation mark"),
        ("name,a\nx,1\nTotal,1\n", "line 3: 'Total' is a row of totals"),
        ("PK\x03\x04 cut short", "cannot be opened as a workbook"),
        ("\n\n", "is empty"),
    ],
)
def test_refusals_name_the_cause(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, text)


def test_size_limit(tmp_path, monkeypatch):
    monkeypatch.setattr(grid, "MAX_CELLS", 3)
    with pytest.raises(InputError, match="limit of 3 cells"):
        read(tmp_path, "a,b\n1,2\n")


def test_workbooks(tmp_path):
    path = tmp_path / "book.xlsx"
    book = openpyxl.Workbook()
    book.active.append(["Notes only"])
    sheet = book.create_sheet("Data")
    sheet["B3"], sheet["C3"], sheet["B4"], sheet["C4"] = "name", "sd", 12, 1.234
    book.save(path)
    expected = {4: {"name": "12", "sd": 1.234}}
    assert read_records(path, text_columns=["name"]).to_dict("index") == expected
    book.copy_worksheet(sheet)["C4"] = "#DIV/0!"
    book.save(path)
    with pytest.raises(InputError, match="several sheets"):
        read_records(path)
    assert read_records(path, sheet="data")["sd"].item() == 1.234
    assert read_records(path, sheet="Data Copy")["sd"].item() == "#DIV/0!"


def test_parquet(tmp_path):
    pd.DataFrame(CLEAN).to_parquet(tmp_path / "t.parquet")
    assert read_records(tmp_path / "t.parquet", text_columns=["name"]).to_dict("records") == CLEAN


@pytest.mark.parametrize(
    ("encoding", "name", "is_guess"),
    [
        ("utf-16", "Citroën", False),
        ("utf-16-le", "Citroën", False),
        ("utf-16-be", "Citroën", False),
        ("cp1252", "Citroën Größe", True),
        ("cp1251", "Молоко пастеризованное", True),
        ("cp932", "東京の倉庫にある商品", True),
    ],
)
def test_a_guessed_encoding_is_never_silent(tmp_path, caplog, encoding, name, is_guess):
    path = tmp_path / "table.csv"
    path.write_bytes(f"name,sd\n{name},1\n".encode(encoding))
    assert read_text(path) == f"name,sd\n{name},1\n"
    assert (encoding in caplog.text) == is_guess
