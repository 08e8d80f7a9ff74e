"""`make reference`: write the generated docs, and copy a fresh run to the snapshot and README."""

import hashlib
import json
import re
import shutil
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from PIL import Image
from PIL.PngImagePlugin import PngInfo

from orderupto.catalogue import MODELS, find_model
from orderupto.declaration import Choice, Number, Parameter, reference
from orderupto.display.notation import markdown, typeset
from orderupto.replication.published import Difference, Quotation, read_published
from orderupto.replication.tally import SEVERITIES
from orderupto.sweeps.schema import sweep_schema

PROJECT = Path(__file__).parents[1]
SNAPSHOT = PROJECT / "results" / "reference"
README_SUMMARY = r"(?s)(<!-- The report's summary.*?-->\n).*(<!-- End of the summary)"
MODELS_INTRODUCTION = """\
Each model is a Python function with keyword arguments, such as `orderupto.two_echelon`. The command
`orderupto solve` and [sweeps](sweeps.md) call it by its name, such as `two-echelon`. An input that
you leave out takes its default, which for a paper's model is the paper's own example. In Python,
any number may be an array, and the arrays broadcast together. A result is a frozen dataclass with
the methods `to_dict()` and `to_frame()`.

In each period a stock point receives its delivery, meets demand, reviews its stock and orders. An
order placed at the end of period t serves demand from period t + `lead_time`. Some models take a
`production_delay` instead, which is `lead_time` − 1. The [glossary](glossary.md) explains the
terms, and the equation numbers are those of each model's source.

Bad input raises `InputError`, or its subclass `UnstableError`. A numerical search that fails raises
`ConvergenceError`."""
ERRATA_INTRODUCTION = """\
This page lists every known discrepancy between our copies of the papers and our results. A second,
independent method confirms each erratum, and the [report](../results/reference/report.md) gives
that evidence.

Our copies are text converted from PDF, without the figures, and three are the authors' manuscripts.
A faulty formula may therefore be a fault of the conversion, and a slip may have been corrected in
the published paper. Each erratum has a severity:"""
_PALETTE_COLOURS = 128
_ORIGINAL = "orderupto:original"  # a PNG's text key, for the hash of the picture that it compacts


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    def line(cells: Sequence[str]) -> str:
        return "| " + " | ".join(markdown(cell).replace("|", r"\|") for cell in cells) + " |"

    return "\n".join(map(line, [header, ["---"] * len(header), *rows]))


def declared_table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    return table(header, ([f"`{name}`", typeset(symbol), *rest] for name, symbol, *rest in rows))


def models_page() -> Iterator[str]:
    yield "# Models"
    yield "<!-- Made by `make reference` from the models' declarations. -->"
    yield MODELS_INTRODUCTION
    overview = [
        [f"[{name}](#{name})", f"`{name.replace('-', '_')}`", find_model(name).summary]
        for name in MODELS
    ]
    yield table(["Model", "Function", "What it is"], overview)
    for model in map(find_model, MODELS):
        yield f"## {model.name}"
        for paragraph in reference.description(model).split("\n\n"):
            yield paragraph if paragraph.startswith("    ") else markdown(paragraph)
        for heading, rows in reference.input_groups(model):
            if heading:
                yield f"**{heading}**"
            yield declared_table(reference.INPUT_HEADER, rows)
        if model.constraints:
            yield "The inputs must also meet these conditions:"
            yield "\n".join(f"- {markdown(each.requirement)}" for each in model.constraints)
        yield declared_table(reference.OUTPUT_HEADER, reference.output_rows(model))


def errata_page() -> Iterator[str]:
    yield "# Errata, and what could not be checked"
    yield "<!-- Made by `make reference` from config/published/. -->"
    yield ERRATA_INTRODUCTION
    yield table(["Severity", "Meaning"], ([f"`{name}`", text] for name, text in SEVERITIES.items()))
    for paper in map(read_published, sorted(PROJECT.glob("config/published/*.yaml"))):
        yield f"## {paper.label}"
        yield f"*{paper.title}.* {paper.citation}"
        if paper.conclusion:
            yield markdown(f"Its main conclusion: {paper.conclusion.statement}")
            yield from quoted(paper.conclusion.quote)
        standing = f"**{paper.pinned.standing}.** " if paper.conclusion and paper.pinned else ""
        yield standing + markdown(f"{paper.second_hand} {paper.outcome}")
        for difference in paper.gravest_first():
            yield from described(difference, paper.judgement(difference))
        if paper.not_checked:
            yield "### Not checked"
            yield "\n".join(f"- {markdown(gap)}" for gap in paper.not_checked)


def quoted(quote: Quotation | None) -> Iterator[str]:
    if quote:
        yield markdown(f"> “{quote.text.rstrip('.')}” ({quote.where})")


def described(difference: Difference, judgement: str) -> Iterator[str]:
    yield f"### {typeset(difference.title)} ({judgement})"
    yield from quoted(difference.quote)
    yield from map(markdown, filter(None, [difference.summary, difference.cause]))
    cells = [
        [typeset(", ".join(pin.key[:2])), f"`{pin.column}`", pin.printed, pin.ours]
        for pin in difference.pins
        if pin.printed
    ]
    if cells:
        yield table(["Where", "Quantity", "Printed", "Ours"], cells)
    if places := dict.fromkeys(pin.item for pin in difference.pins if not pin.printed):
        yield f"Where: {', '.join(places)}."


def signatures_stub() -> Iterator[str]:
    models = [find_model(name) for name in sorted(MODELS)]
    yield "# Made by `make reference` from the models' declarations."
    yield "from typing import Any, Protocol, SupportsFloat\n"
    yield from (f"from {each.result.__module__} import {each.result.__name__}" for each in models)
    yield "\nclass _Array(Protocol):\n    def __array__(self) -> Any: ...\n"
    yield "_Many = list[Any] | tuple[Any, ...] | range | _Array\n_Numbers = SupportsFloat | _Many"
    for model in models:
        yield f"\ndef {model.body.__name__}(\n    *,"
        for name, each in model.parameters.items():
            default = repr(each.default) if len(repr(each.default)) < 40 else "..."
            yield f"    {name}: {caller_type(each)} = {default},"
        yield f') -> {model.result.__name__}:\n    """{model.summary}"""'


def caller_type(parameter: Parameter) -> str:
    if isinstance(parameter, Number):
        return "_Numbers | None" if parameter.default is None else "_Numbers"
    if isinstance(parameter, Choice):
        return f"{type(parameter.default).__name__} | _Many"
    return "Any"


def generated_files() -> dict[str, str]:
    return {
        "docs/models.md": "\n\n".join(models_page()) + "\n",
        "docs/errata.md": "\n\n".join(errata_page()) + "\n",
        "src/orderupto/signatures.pyi": "\n".join(signatures_stub()) + "\n",
        "config/sweep.schema.json": json.dumps(sweep_schema(), indent=1, ensure_ascii=False) + "\n",
    }


def readme_with_summary(results: Path) -> str:
    """The README, with the findings, the figure and the counts that the report opens with."""
    report = (results / "report.md").read_text(encoding="utf-8")
    opening = report[: report.index("\n\n| Paper | Replicates")]
    opening = re.sub(
        r"!\[(.*)\]\((.*)\)", r'<img src="results/reference/\2" width="480" alt="\1">', opening
    )
    opening = opening.replace("](#", "](results/reference/report.md#")
    whole_words = {"break_long_words": False, "break_on_hyphens": False}
    lines = [
        line
        if line.startswith(("|", "<")) or "$" in line  # a formula must not be split over lines
        else textwrap.fill(line, 100, subsequent_indent="  " * line.startswith("- "), **whole_words)
        for line in re.sub(r"(?m)^#.*\n\n", "", opening).splitlines()
    ]
    summary = "\n".join(["", *lines, "", ""])
    readme = (PROJECT / "README.md").read_text(encoding="utf-8")
    return re.sub(README_SUMMARY, lambda marks: marks[1] + summary + marks[2], readme)


def figures_of(report: Path) -> list[str]:
    return re.findall(r"!\[.*\]\((.*)\)", report.read_text(encoding="utf-8"))


def write_snapshot(results: Path, snapshot: Path) -> None:
    figures = figures_of(results / "report.md")
    for stale in set(snapshot.rglob("*.png")) - {snapshot / name for name in figures}:
        stale.unlink()
    for name in figures:
        write_compact(results / name, snapshot / name)
    for name in ("comparison.csv", "report.md"):
        shutil.copyfile(results / name, snapshot / name)


def write_compact(original: Path, compact: Path) -> None:
    """Store a picture with a palette. One whose pixels are unchanged keeps its file."""
    with Image.open(original) as opened:
        picture = opened.convert("RGB")
    version = f"{picture.size} {hashlib.sha256(picture.tobytes()).hexdigest()}"
    if compact.exists():
        with Image.open(compact) as stored:
            if stored.info.get(_ORIGINAL) == version:
                return
    notes = PngInfo()
    notes.add_text(_ORIGINAL, version)
    compact.parent.mkdir(parents=True, exist_ok=True)
    paletted = picture.quantize(_PALETTE_COLOURS, dither=Image.Dither.NONE)
    paletted.save(compact, optimize=True, pnginfo=notes)


if __name__ == "__main__":
    for file, text in generated_files().items():
        (PROJECT / file).write_text(text, encoding="utf-8")
    readme = readme_with_summary(PROJECT / "results")
    (PROJECT / "README.md").write_text(readme, encoding="utf-8")
    write_snapshot(PROJECT / "results", SNAPSHOT)
