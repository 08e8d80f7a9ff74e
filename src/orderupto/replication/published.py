"""A paper's file: what it prints, the code that checks it, and each known difference."""

from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import Field, TypeAdapter, model_validator

from orderupto.declaration.records import Record, show, validate
from orderupto.errors import InputError, located, unknown_name
from orderupto.files.yaml_reader import read_yaml
from orderupto.replication.printed import BLANK, Key, LookUp, Names, Printed, Table, half_unit
from orderupto.replication.quotes import in_digits_only
from orderupto.replication.tally import SEVERITIES


class Place(Record):
    """Where a check stands in the paper."""

    item: str
    row: str
    column: str = ""

    @property
    def key(self) -> Key:
        return self.item, self.row, self.column


class Pin(Place):
    """One check that differs, with our own value. A number also repeats what is `printed`."""

    printed: Printed | None = None
    ours: Printed


class Quotation(Record):
    """A paper's own words, and `where` they stand, such as its section."""

    where: str
    text: str


class Difference(Record):
    """One cause, however many checks it touches. `summary` is for the report's first screen."""

    title: str
    verdict: Literal["erratum", "rounding", "fitted"]
    severity: Literal["conclusion", "number", "misprint", "copy"] | None = None
    summary: str = ""
    cause: str
    pins: list[Pin]
    quote: Quotation | None = None

    @model_validator(mode="after")
    def _only_errata_are_graded(self) -> Self:
        if self.severity and self.verdict != "erratum":
            raise InputError(f"{show(self.title)}: only an erratum has a severity; leave it out")
        if not self.pins:
            raise InputError(f"{show(self.title)}: has no pins; list the checks that differ")
        return self

    @property
    def grade(self) -> str:
        """The severity of an erratum, which is `number` when left out."""
        return (self.severity or "number") if self.verdict == "erratum" else ""


class Conclusion(Record):
    """A paper's main conclusion. It stands if all the checks that it rests on match."""

    statement: str
    rests_on: Annotated[list[Place], Field(min_length=1)]
    quote: Quotation | None = None


class FigureEntry(Record):
    """A figure's file name, label and caption, and the function that draws it."""

    name: Annotated[str, Field(pattern=r"^[A-Za-z0-9][\w-]*$", max_length=100)]
    label: str
    caption: str = ""
    draw: str


class PaperFile(Record):
    """The form of a user's `paper.yaml`."""

    format: Literal["1"] = "1"
    title: Annotated[str, Field(min_length=1)]
    citation: str = ""
    claims: str = ""
    conclusion: Conclusion | None = None
    sweeps: Names = Field(default_factory=list)
    tables: list[Table] = Field(default_factory=list)
    checks: str = ""
    figures: list[FigureEntry] = Field(default_factory=list)
    differences: list[Difference] = Field(default_factory=list)
    not_checked: list[str] = Field(default_factory=list)


class Pinned(Record):
    """Our judgements of a paper, stated a second time so that no single edit can change one.

    `differences` has, for each title, the severity of an erratum or else the verdict.
    """

    standing: str
    replicates: str
    differences: dict[str, str] = Field(default_factory=dict)


class Published(PaperFile):
    """A paper that is ready to run. Only the project's own papers have the keys after `label`."""

    label: str
    topic: str = ""
    outcome: str = ""
    try_it: str = ""
    second_hand: str = ""
    infer: str = ""
    policy_costs: tuple[Printed, Printed, Printed] | None = None
    pinned: Pinned | None = None
    perhaps_copy: list[str] = Field(default_factory=list)  # titles of misprints in formulas

    @model_validator(mode="after")
    def _fits_together(self) -> Self:
        cells = [key for key, _ in self.cells()]
        pins = [pin.key for difference in self.differences for pin in difference.pins]
        for section, keys in (("tables", cells), ("differences", pins)):
            for key, count in Counter(keys).items():
                if count > 1:
                    place = ", ".join(filter(None, key))
                    raise InputError(f"{section}: {place} is given {count} times; keep one")
        for table in self.tables:
            if table.look_up:
                with located(f"{table.item}: look_up"):
                    self.sweep_of(table.look_up)
        misprints = [each.title for each in self.differences if each.grade == "misprint"]
        for title in self.perhaps_copy:
            if title not in misprints:
                raise InputError("perhaps_copy: " + unknown_name("misprint", title, misprints))
        names = [figure.name.lower() for figure in self.figures]
        for name in names:
            if names.count(name) > 1:
                raise InputError(f"figures: two have the name {show(name)}; give each its own")
        return self

    @property
    def infers_inputs(self) -> bool:
        return bool(self.infer)

    def checking_functions(self) -> dict[str, str]:
        """Each `FILE.py:function` that computes evidence, by the place that names it."""
        named = {"checks": self.checks, "infer": self.infer} | {
            f"tables.{number}.look_up.second_method": table.look_up.second_method
            for number, table in enumerate(self.tables)
            if table.look_up
        }
        return {place: reference for place, reference in named.items() if reference}

    def drawing_functions(self) -> dict[str, str]:
        return {f"{figure.name}: draw": figure.draw for figure in self.figures}

    def modules(self, package: str) -> tuple[list[str], list[str]]:
        """For a paper in this package, the modules that check it and those that draw for it."""
        checking, drawing = (
            sorted({f"{package}.{each.partition('.py:')[0]}" for each in functions.values()})
            for functions in (self.checking_functions(), self.drawing_functions())
        )
        return checking, drawing

    def sweep_of(self, look_up: LookUp) -> str:
        if look_up.sweep in self.sweeps:
            return look_up.sweep
        if not self.sweeps:
            raise InputError("needs a sweep; list the names of the sweep files under 'sweeps'")
        if look_up.sweep:
            raise InputError(unknown_name("sweep", look_up.sweep, self.sweeps))
        if len(self.sweeps) > 1:
            raise InputError(f"the key 'sweep' is missing; give one of {', '.join(self.sweeps)}")
        return self.sweeps[0]

    def cells(self) -> Iterator[tuple[Key, str]]:
        for table in self.tables:
            yield from table.cells()

    def gravest_first(self) -> list[Difference]:
        """The errata by severity, and then the other differences."""
        order = [*SEVERITIES, ""]
        return sorted(self.differences, key=lambda each: order.index(each.grade))

    def judgement(self, difference: Difference) -> str:
        """Such as "erratum: misprint"."""
        doubt = ", or a fault of our copy" * (difference.title in self.perhaps_copy)
        return ": ".join(filter(None, [difference.verdict, difference.grade])) + doubt

    def passages(self) -> dict[str, str]:
        """Our prose about the results, by name. A figure's caption is checked as it is drawn."""
        named = {"claims": self.claims, "outcome": self.outcome}
        if conclusion := self.conclusion:
            named["conclusion"] = f"{conclusion.statement} {_words(conclusion.quote)}"
        named["not_checked"] = " ".join(self.not_checked)
        named |= {table.item: table.caption for table in self.tables}
        for each in self.differences:
            named[each.title] = f"{each.title}. {_words(each.quote)} {each.summary} {each.cause}"
        return named

    def value(self, item: str, row: str, column: str) -> float:
        return float(dict(self.cells())[item, row, column])


class FirstFormFigure(FigureEntry):
    name: str
    ours: bool = False


class FirstForm(Published):
    """A paper that was added to a clone when files named no functions and had no pins.

    `first_form.py` finds its functions. It is held to no more than it was when it was written.
    """

    figures: list[FirstFormFigure] = Field(default_factory=list)  # type: ignore[assignment]

    @model_validator(mode="before")
    @classmethod
    def _name_the_functions(cls, content: dict[str, Any]) -> dict[str, Any]:
        named = content | {"checks": "all evidence"}
        if TypeAdapter(bool).validate_python(named.pop("infers_inputs", False)):
            named["infer"] = "infer"
        if isinstance(figures := content.get("figures"), list):
            named["figures"] = [
                {"draw": f"figure {each.get('name')}"} | each if isinstance(each, dict) else each
                for each in figures
            ]
        return named

    def modules(self, package: str) -> tuple[list[str], list[str]]:
        return [package], [f"{package}.figures"]

    def passages(self) -> dict[str, str]:
        named = {"outcome": self.outcome} | {table.item: table.caption for table in self.tables}
        named |= {each.title: f"{each.summary} {each.cause}" for each in self.differences}
        return {name: in_digits_only(text) for name, text in named.items()}


def _words(quote: Quotation | None) -> str:
    return quote.text if quote else ""


def read_published(path: Path) -> Published:
    """One of the project's own papers."""
    content = read_yaml(path, numbers_as_text=True)
    with located(path):
        names_functions = ".py:" in str(content)
        is_first_form = isinstance(content, dict) and not (names_functions or "pinned" in content)
        paper: Published = validate(FirstForm if is_first_form else Published, content)
        if is_first_form:
            return paper
        if paper.pinned is None:
            raise InputError("the key 'pinned' is missing; give 'standing' and 'replicates' there")
        if paper.conclusion and not paper.conclusion.quote:
            raise InputError("conclusion: the key 'quote' is missing; give the paper's own words")
        for each in paper.differences:
            if each.grade == "conclusion" and not each.quote:
                raise InputError(
                    f"{show(each.title)}: needs a 'quote' of the conclusion that fails"
                )
            for pin in each.pins:
                _require_digits(pin.ours, pin.printed, ", ".join(filter(None, pin.key)))
        for cost in paper.policy_costs or ():
            _require_digits(cost, None, "policy_costs")
    return paper


def _require_digits(pin: str, printed: str | None, place: str) -> None:
    """A pin such as 1e1 would hold almost any value."""
    if pin == BLANK:
        return
    coarsest = half_unit(printed) if printed else max(abs(float(pin)) / 200, 1e-4)
    if half_unit(pin) > coarsest:
        needed = f"as many decimals as {printed}" if printed else "three significant digits"
        raise InputError(f"{place}: the pin {pin} is too coarse; give at least {needed}")
