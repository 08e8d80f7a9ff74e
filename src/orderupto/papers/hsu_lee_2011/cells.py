"""Table 1, Fig. 3 and the numbers in the text."""

from collections.abc import Iterator

import pandas as pd

from orderupto.papers.hsu_lee_2011 import as_printed, cases, inference
from orderupto.replication.checks import Cell, Evidence
from orderupto.replication.run import Run

_LEVELS = ("S1*", "S2*", "S3*", "Sv*")
_FIG_3 = ("K*", "l*", "T*", *_LEVELS, "ETC*")
PRINTED_TIME_DIGITS = 4
# The optimiser stops on the cost, which is flat, so it fixes T and the levels less well.
_COST_TOLERANCE, _DECISION_TOLERANCE = 1e-9, 1e-5


def cells(run: Run) -> Iterator[Cell]:
    optima = {
        label: as_printed.optima(cases.inputs_of(cases.case(run, label))) for label in cases.TABLE_1
    }
    objection = _objection(run)
    for label in cases.TABLE_1:
        row = cases.case(run, label)
        second, rounded = _second_values(optima[label]), levels_at_printed_time(row)
        for column, value in _values(row).items():
            in_fig_3 = label == cases.BASE and column in _FIG_3
            for item in ("Table 1", "Fig. 3") if in_fig_3 else ("Table 1",):
                yield Cell(
                    *(key := (item, label, column)),
                    value,
                    _evidence(column, second[column]),
                    as_rounded=rounded.get(column),
                    objection=objection if key in inference.FITTED else "",
                )
    yield from _finding_9(run, optima)


def _values(row: pd.Series) -> dict[str, float]:
    levels = dict(zip(_LEVELS, cases.levels(row), strict=True))
    return {"K*": row.shipments, "T*": row.cycle_time, "l*": row.lead_time, **levels} | {
        "ETC*": row.cost,
        "K0": row.shipments_before,
        "T0": row.cycle_time_before,
        "ΔETC": 100 * row.saving,
    }


def _second_values(optima: as_printed.Optima) -> dict[str, float]:
    after, before = optima.after, optima.before
    return dict(zip(_LEVELS, after.levels, strict=True)) | {
        "K*": after.problem.shipments,
        "T*": after.cycle_time,
        "l*": after.problem.lead_time,
        "ETC*": after.cost,
        "K0": before.problem.shipments,
        "T0": before.cycle_time,
        "ΔETC": 100 * optima.saving,
    }


def _evidence(column: str, value: float) -> Evidence:
    relative = _COST_TOLERANCE if column == "ETC*" else _DECISION_TOLERANCE
    return Evidence(as_printed.METHOD, float(value), relative * abs(value))


def levels_at_printed_time(row: pd.Series) -> dict[str, float]:
    problem = as_printed.Problem(cases.inputs_of(row), row.shipments, row.lead_time, 0)
    time = round(row.cycle_time, PRINTED_TIME_DIGITS)
    return dict(zip(_LEVELS, problem.levels(time, problem.binding_factors(time)), strict=True))


def _objection(run: Run) -> str:
    adopted = {each.name: each.adopted for each in run.inferred}
    for row in (cases.case(run), run.sweep("cycle").iloc[0]):
        used = inference.used_inputs(cases.inputs_of(row))
        for name in used | adopted:
            if used.get(name) != adopted.get(name):
                return f"{name}: a sweep has {used.get(name)}, but {adopted.get(name)} was inferred"
    return ""


def _finding_9(run: Run, optima: dict[str, as_printed.Optima]) -> Iterator[Cell]:
    labels = (cases.BASE, cases.SHORTFALL)
    start, end = (cases.case(run, label).cycle_time for label in labels)
    second_start, second_end = (optima[label].after.cycle_time for label in labels)
    key = ("Finding 9", cases.SHORTFALL)
    yield Cell(*key, "T* from", start, _evidence("T*", second_start))
    yield Cell(*key, "T* to", end, _evidence("T*", second_end))
    rise = 100 * (second_end / second_start - 1)
    yield Cell(
        *key,
        "rise",
        100 * (end / start - 1),
        Evidence(as_printed.METHOD, rise, 100 * _DECISION_TOLERANCE),
        as_rounded=100 * (round(end, PRINTED_TIME_DIGITS) / round(start, PRINTED_TIME_DIGITS) - 1),
    )
