"""Every way in which a check must not get past the judge."""

from dataclasses import replace

import numpy as np
import pytest

from orderupto.replication.checks import Cell, Claim, CounterExample, Equation, Evidence, half_width
from orderupto.replication.published import Published
from orderupto.replication.verdicts import judge


def verdicts(checks, printed="1.50", verdict=None, **pin):
    words = dict.fromkeys(("label", "title", "citation", "topic", "claims", "outcome"), "")
    table = {"item": "T", "caption": "", "columns": {"c": "c"}, "rows": {"r": [printed]}}
    pins = [
        pin if "item" in pin else {"item": "T", "row": "r", "column": "c", "printed": printed} | pin
    ]
    differences = [{"title": "", "verdict": verdict, "cause": "", "pins": pins}] if verdict else []
    paper = Published(**words, sweeps=[], tables=[table], differences=differences)
    return [row.verdict for row in judge("paper", paper, checks)]


def cell(value, **changes):
    return replace(Cell("T", "r", "c", value, Evidence.exact("other", value)), **changes)


@pytest.mark.parametrize(
    ("printed", "value", "verdict"),
    [
        ("1.50", 1.5049, "match"),
        ("1.50", 1.5051, "mismatch"),
        ("1.5", 1.549, "match"),
        ("1.500", 1.501, "mismatch"),
        ("2.313", 2.3125, "match"),
        ("2189", 2189.4, "match"),
        ("1.50", np.nan, "mismatch"),
    ],
)
def test_the_printed_digits_set_the_tolerance(printed, value, verdict):
    assert verdicts([cell(value)], printed) == [verdict]


@pytest.mark.parametrize(
    "doubt",
    [
        {"second": Evidence.exact("other", 1.50001)},
        {"simulated": Evidence.simulated(1.6, 0.01, 128)},
        {"objection": "the inputs are not the inferred ones"},
    ],
)
def test_our_own_methods_must_agree(doubt):
    assert verdicts([cell(1.5, **doubt)]) == ["mismatch"]


def test_an_erratum_pins_both_values_and_must_still_differ():
    assert verdicts([cell(1.7)], verdict="erratum", ours="1.700") == ["erratum"]
    assert verdicts([cell(1.701)], verdict="erratum", ours="1.700") == ["mismatch"]
    assert verdicts([cell(1.5)], verdict="erratum", ours="1.500") == ["mismatch"]


def test_a_rounding_must_give_the_printed_digits():
    pin = {"verdict": "rounding", "ours": "1.494"}
    assert verdicts([cell(1.494, as_rounded=1.5)], **pin) == ["rounding"]
    assert verdicts([cell(1.494, as_rounded=1.49)], **pin) == ["mismatch"]
    assert verdicts([cell(1.494)], **pin) == ["mismatch"]


def test_a_cell_that_nobody_checks_and_a_check_of_no_cell_are_mismatches():
    assert verdicts([cell(1.5, row="other")]) == ["mismatch", "mismatch"]


def test_a_wrong_equation_needs_a_pin_and_a_second_derivation():
    wrong = Equation("Eq", "x", "", "", "", printed=[1, 2.00001], exact=[1, 2])
    pin = {"verdict": "erratum", "item": "Eq", "row": "x", "column": "", "ours": "1.0"}
    corrected = replace(wrong, corrected=[1, 2])
    assert verdicts([replace(wrong, printed=[1, 2])], "-") == ["match"]
    assert verdicts([replace(wrong, printed=[1, np.nan])], "-") == ["mismatch"]
    assert verdicts([corrected], "-") == ["mismatch"]
    assert verdicts([wrong], "-", **pin) == ["mismatch"]
    assert verdicts([corrected], "-", **pin) == ["erratum"]


def test_a_false_claim_needs_a_pin_and_a_confirmed_counter_example():
    def false(confirmed):
        example = CounterExample("", 3.0, Evidence.exact("other", confirmed))
        return Claim("P", "x", "", "", holds=False, counter_example=example)

    pin = {"verdict": "erratum", "item": "P", "row": "x", "column": "", "ours": "3.0"}
    assert verdicts([false(3.0)], "-") == ["mismatch"]
    assert verdicts([false(3.1)], "-", **pin) == ["mismatch"]
    assert verdicts([false(3.0)], "-", **pin) == ["erratum"]


def test_the_interval_allows_for_all_comparisons():
    # Φ⁻¹(1 − 10⁻⁶ / 4000) = 6.219.
    assert half_width(1, 10**7) == pytest.approx(6.219, abs=1e-3)
    assert half_width(1, 128) > 6.5
