"""From evidence and published values to one verdict for each check.

A check matches, or it is a difference that the published file pins and a second method confirms.
Anything else is a mismatch, including a pin that no longer differs and a cell that nobody checked.
"""

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np

from orderupto.errors import InputError
from orderupto.replication.checks import (
    OURS,
    Agreement,
    Cell,
    Check,
    Claim,
    Equation,
    Evidence,
    FoundCell,
)
from orderupto.replication.printed import Key, gives, half_unit
from orderupto.replication.published import Difference, Pin, Published
from orderupto.replication.sampling import TOO_WIDE, is_too_wide

_MOST_PAIRS_LISTED = 3


@dataclass(frozen=True)
class Row:
    """One line of the comparison. For a claim, 1 stands for true and 0 for false."""

    paper: str
    item: str
    row: str
    column: str
    kind: str
    published: float
    reproduced: float
    tolerance: float
    verdict: str = "match"
    note: str = ""
    statement: str = ""
    domain: str = ""
    found: str = ""
    second_method: str = ""
    second_value: float = math.nan
    simulated: float = math.nan
    simulated_tolerance: float = math.nan
    severity: str = ""
    interval_low: float = math.nan
    interval_high: float = math.nan

    @property
    def key(self) -> Key:
        return self.item, self.row, self.column


@dataclass(frozen=True)
class _Measured:
    """A row before its verdict: whether it agrees with the paper, and how sure we are of it."""

    row: Row
    agrees: bool
    ours: float
    doubt: str
    hint: str = ""
    noise: float = 0.0  # how far sampling error may move `ours`


def judge(paper: str, published: Published, checks: Iterable[Check]) -> Iterator[Row]:
    printed = dict(published.cells())
    pins = {pin.key: (entry, pin) for entry in published.differences for pin in entry.pins}
    seen: set[Key] = set()
    for check in checks:
        measured = _measure(paper, check, printed)
        key = measured.row.key
        if key in seen:
            raise InputError(f"two checks stand at {', '.join(filter(None, key))}; keep one")
        seen.add(key)
        objection = measured.doubt or _unexplained(check, measured, pins.get(key), printed.get(key))
        if objection:
            yield replace(measured.row, verdict="mismatch", note=objection)
        elif key in pins:
            known = pins[key][0]
            yield replace(
                measured.row, verdict=known.verdict, note=known.title, severity=known.grade
            )
        else:
            yield measured.row
    grounds = published.conclusion.rests_on if published.conclusion else []
    listed = dict.fromkeys([*printed, *pins, *(place.key for place in grounds)])
    for key in [key for key in listed if key not in seen]:
        value = float(printed.get(key, math.nan))
        note = "it is in the file of published values, but nothing checks it"
        yield Row(paper, *key, "number", value, math.nan, math.nan, "mismatch", note)


def _unexplained(
    check: Check, measured: _Measured, pinned: tuple[Difference, Pin] | None, printed: str | None
) -> str:
    """Why the known differences do not account for this check, or nothing if they do."""
    if pinned is None:
        unlisted = "it differs from the paper, and no known cause is listed"
        return "" if measured.agrees else "; ".join(filter(None, [unlisted, measured.hint]))
    difference, pin = pinned
    if pin.printed is None and printed is not None:
        return f"the listed difference must repeat what the paper prints; add `printed: {printed}`"
    if pin.printed != printed:
        return f"the listed difference is about {pin.printed}, but the paper prints {printed}"
    if not gives(measured.ours, pin.ours, measured.noise):
        return f"our value is pinned at {pin.ours}, but came out as {measured.ours:.10g}"
    if measured.agrees and difference.verdict != "fitted":
        return f"it is listed under '{difference.title}', but agrees with the paper"
    if difference.verdict == "erratum" and math.isnan(measured.row.second_value):
        return "it is listed as an erratum, but no second method confirms the computed value"
    if difference.verdict == "rounding":
        rounded = check.as_rounded if isinstance(check, Cell) else None
        if rounded is None or printed is None or not gives(rounded, printed):
            return "the listed way of rounding does not give the printed digits"
    return ""


def _disagreement(value: float, *evidence: Evidence | None, noise: float = 0.0) -> str:
    for other in evidence:
        if other is not None and not abs(other.value - value) <= other.tolerance + noise:
            return (
                f"our methods disagree: {value:.10g}, but {other.value:.10g} "
                f"± {other.tolerance:.2g} by {other.method}"
            )
    return ""


def _measure(paper: str, check: Check, printed: Mapping[Key, str]) -> _Measured:
    if isinstance(check, Cell):
        return _measure_cell(paper, check, printed)
    if isinstance(check, Equation):
        return _measure_equation(paper, check)
    if isinstance(check, Agreement):
        return _measure_agreement(paper, check)
    return _measure_claim(paper, check)


def _measure_cell(paper: str, cell: Cell, printed: Mapping[Key, str]) -> _Measured:
    key, value = (cell.item, cell.row, cell.column), float(cell.value)
    if key not in printed:
        row = Row(paper, *key, "number", math.nan, value, math.nan)
        return _Measured(row, False, value, "the file of published values has no such cell")
    row = Row(paper, *key, "number", float(printed[key]), value, half_unit(printed[key]))
    if second := cell.second or cell.simulated:
        row = replace(row, second_method=second.method, second_value=float(second.value))
    if cell.simulated is not None:
        row = replace(
            row, simulated=cell.simulated.value, simulated_tolerance=cell.simulated.tolerance
        )
    hint, interval = (cell.hint, cell.interval) if isinstance(cell, FoundCell) else ("", None)
    noise = allowance = 0.0
    if interval is not None:
        noise = max(value - interval.low, interval.high - value)
        low, high = interval.for_printed(value)
        allowance = high - value if row.published > value else value - low
        note = TOO_WIDE if is_too_wide(value, low, high, 2 * row.tolerance) else ""
        tolerance = row.tolerance + allowance
        row = replace(row, tolerance=tolerance, note=note, interval_low=low, interval_high=high)
    doubt = cell.objection or _disagreement(value, cell.second, cell.simulated, noise=noise)
    return _Measured(row, gives(value, printed[key], allowance), value, doubt, hint, noise)


def _measure_equation(paper: str, equation: Equation) -> _Measured:
    given = (equation.printed, equation.exact, equation.corrected)
    sizes = [np.size(values) for values in given if values is not None]
    if 0 in sizes or len(set(sizes) - {1}) > 1:
        raise InputError(
            f"{equation.item}, {equation.row}: its arrays have {' and '.join(map(str, sizes))} "
            "values; they need the same number, and at least one"
        )
    printed, exact = np.broadcast_arrays(np.ravel(equation.printed), np.ravel(equation.exact))
    allowed = equation.tolerance * np.maximum(1, np.abs(exact))
    excess = np.abs(printed - exact) / allowed
    wrong = int(np.sum(~(excess <= 1)))
    shown = 0 if wrong else int(np.argmax(excess))
    method = equation.method or "independent method"
    found = (
        f"Fails at {wrong} of {len(exact)} points. At {equation.example} it gives "
        f"{printed[0]:.6g}, where the {method} gives {exact[0]:.6g}."
        if wrong
        else f"Agrees with the {method} to {equation.tolerance:g} at {len(exact)} points."
    )
    row = Row(
        paper,
        equation.item,
        equation.row,
        "",
        "equation",
        float(printed[shown]),
        float(exact[shown]),
        float(allowed[shown]),
        statement=equation.statement,
        domain=equation.domain,
        found=found,
    )
    if not wrong:
        return _Measured(row, True, row.reproduced, "")
    corrected = np.ravel(np.nan if equation.corrected is None else equation.corrected)
    confirmed = np.all(np.abs(corrected - exact) <= allowed)
    row = replace(row, second_method="corrected equation", second_value=float(corrected[0]))
    doubt = "" if confirmed else "it fails, and no corrected equation confirms our value"
    return _Measured(row, False, row.reproduced, doubt)


def _measure_claim(paper: str, claim: Claim) -> _Measured:
    row = Row(paper, claim.item, claim.row, "", "claim", 1.0, float(claim.holds), 0.0)
    row = replace(row, statement=claim.statement, domain=claim.domain, found=claim.found)
    example = claim.counter_example
    if claim.holds or example is None:
        doubt = "" if claim.holds else "its check fails, and no counter-example is given"
        return _Measured(row, bool(claim.holds), math.nan, doubt)
    row = replace(
        row,
        found=f"{claim.found} Counter-example: {example.text}".strip(),
        second_method=example.second.method,
        second_value=float(example.second.value),
    )
    return _Measured(row, False, example.value, _disagreement(example.value, example.second))


def _measure_agreement(paper: str, agreement: Agreement) -> _Measured:
    pairs = agreement.pairs
    doubts = [doubt for value, other in pairs if (doubt := _disagreement(value, other))]
    doubts += [] if pairs else ["it compares nothing"]
    methods = " and ".join(dict.fromkeys(other.method for _, other in pairs))
    found = f"{len(pairs) - len(doubts)} of {len(pairs)} values agree."
    if 0 < len(pairs) <= _MOST_PAIRS_LISTED:
        found = "; ".join(
            f"{value:z.5g} against {other.value:z.5g} ± {other.tolerance:.2g}"
            for value, other in pairs
        )
    row = Row(paper, OURS, agreement.row, "", "claim", 1.0, float(not doubts), 0.0)
    row = replace(row, statement=agreement.statement, domain=agreement.domain, found=found)
    return _Measured(replace(row, second_method=methods), not doubts, math.nan, "".join(doubts[:1]))
