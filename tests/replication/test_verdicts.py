"""Every way in which a check must not get past the judge."""

from dataclasses import replace

import numpy as np
import pytest

from orderupto import InputError
from orderupto.declaration.records import validate
from orderupto.replication.audit import moved_costs
from orderupto.replication.chapters import Chapter
from orderupto.replication.checks import (
    Agreement,
    Cell,
    Claim,
    CounterExample,
    Equation,
    Evidence,
    PolicyCost,
    PolicyCosts,
    half_width,
)
from orderupto.replication.published import Difference, Published
from orderupto.replication.quotes import misquoted
from orderupto.replication.verdicts import judge


def paper(printed="1.50", verdict=None, severity=None, conclusion=None, **pin):
    words = dict.fromkeys(("label", "title", "citation", "topic", "claims", "outcome"), "t")
    table = {"item": "T", "caption": "", "columns": {"c": "c"}, "rows": {"r": [printed]}}
    pins = [
        pin if "item" in pin else {"item": "T", "row": "r", "column": "c", "printed": printed} | pin
    ]
    difference = {"title": "", "verdict": verdict, "severity": severity, "cause": "", "pins": pins}
    differences = [difference] if verdict else []
    return Published(
        **words, sweeps=[], tables=[table], differences=differences, conclusion=conclusion
    )


def verdicts(checks, *arguments, **changes):
    return [row.verdict for row in judge("paper", paper(*arguments, **changes), checks)]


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


def test_an_unsettled_simulation_is_no_evidence():
    with pytest.raises(InputError, match="has not settled"):
        Evidence.simulated(1, np.inf, 8)


def test_our_own_values_must_all_agree_and_there_must_be_some():
    def agreement(*values):
        return Agreement("x", "", "", [(value, Evidence("other", 1, 0.1)) for value in values])

    checks = [agreement(1, 1.05), agreement(1, 1.2), agreement(np.nan), agreement()]
    assert [verdicts([each], "-") for each in checks] == [["match"]] + [["mismatch"]] * 3


@pytest.mark.parametrize(
    ("severity", "rests_on", "status", "standing"),
    [
        ("misprint", "r", "Fully", "Stands"),
        ("copy", "other", "Fully", "Stands"),
        (None, "other", "Partly", "Stands"),
        ("conclusion", "other", "Partly", "Stands, with a caveat"),
        ("number", "r", "Partly", "Does not stand"),
        ("misprint", "unchecked", "Not as expected", "Not as expected"),
    ],
)
def test_a_papers_standing_follows_from_its_verdicts(severity, rests_on, status, standing):
    ground = {"item": "T", "row": rests_on, "column": "c" if rests_on == "r" else ""}
    conclusion = {"statement": "", "rests_on": [ground]}
    published = paper(verdict="erratum", severity=severity, conclusion=conclusion, ours="1.700")
    rows = list(judge("paper", published, [cell(1.7), Claim("T", "other", "", "", holds=True)]))
    chapter = Chapter("paper", published, rows, [], [])
    assert (chapter.status, chapter.standing) == (status, standing)


def test_only_an_erratum_has_a_severity():
    entry = {"title": "t", "verdict": "rounding", "severity": "number", "cause": "", "pins": []}
    with pytest.raises(InputError, match="only an erratum has a severity"):
        validate(Difference, entry)


@pytest.mark.parametrize(
    ("text", "values", "passes"),
    [
        ("Eqs 1 and 12 of Section 4.1 cost 23.5 less (1991).", [23.53], True),
        ("It costs 23.5 less.", [23.56], False),
        ("0.69%, not 1.16%", [1.16, 0.69], False),
        ("A number that the run does not give: 12.", [], False),
        ("No number is left.", [12], False),
        ("With five inputs", [5], True),
        ("With Two inputs", [5], False),
        ("With one input", [5], False),
        ("It is twice as dear.", [], False),
        (r"$\rho = 0$", [0.3], False),
        (r"$\rho = -0.7$ in Figs 1-3", [-0.7], True),
        (r"$\rho = -0.7$", [0.7], False),
    ],
)
def test_prose_must_quote_the_run_in_order(text, values, passes):
    assert (misquoted(text, values) == "") == passes


def test_each_bar_of_the_summary_figure_is_pinned():
    costs = PolicyCosts("", PolicyCost("none"), PolicyCost("theirs", 2.04), PolicyCost("ours", 1.5))

    def moved(*pins):
        return [label for label, _, _ in moved_costs(pins, costs)]

    assert moved("-", "2.0", "1.50") == []
    assert moved("3", "2.00", "-") == ["none", "theirs", "ours"]
