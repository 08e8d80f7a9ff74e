"""What a paper's module hands in: computed evidence. The verdicts are decided elsewhere."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from numpy.typing import ArrayLike
from scipy.special import stdtrit

# The chance that a correct run fails is at most FAMILY_RISK, by Bonferroni's inequality, as long
# as it makes at most MAX_RANDOM_COMPARISONS.
FAMILY_RISK = 1e-6
MAX_RANDOM_COMPARISONS = 2000
EXACT_TOLERANCE = 1e-9
OURS = "Ours"  # the item of a check that is about our own result, and not about the paper


def half_width(standard_error: float, replications: int) -> float:
    """Half the interval within which a correct simulation falls, under practically any seed."""
    tail = FAMILY_RISK / MAX_RANDOM_COMPARISONS / 2
    return float(-stdtrit(replications - 1, tail) * standard_error)


@dataclass(frozen=True)
class Evidence:
    """The same quantity by another method. It must lie within `tolerance` of our value."""

    method: str
    value: float
    tolerance: float

    @classmethod
    def exact(cls, method: str, value: float, *, relative: float = EXACT_TOLERANCE) -> "Evidence":
        return cls(method, float(value), relative * max(1.0, abs(float(value))))

    @classmethod
    def simulated(cls, value: float, standard_error: float, replications: int) -> "Evidence":
        return cls("simulation", float(value), half_width(standard_error, replications))


@dataclass(frozen=True)
class Cell:
    """Our value for a printed number, read from a sweep's Parquet file.

    `as_rounded` is our value put through the rounding that the paper seems to have used; a
    `rounding` verdict needs it to give the printed digits. An `objection` forces a mismatch.
    """

    item: str
    row: str
    column: str
    value: float
    second: Evidence
    simulated: Evidence | None = None
    as_rounded: float | None = None
    objection: str = ""


@dataclass(frozen=True)
class Equation:
    """A printed equation and an independent method, both evaluated at the same points.

    The first point is fixed, whatever the seed, and `example` describes it: an erratum pins our
    value there. An erratum also needs `corrected`, a second derivation at every point.
    """

    item: str
    row: str
    statement: str
    domain: str
    example: str
    printed: ArrayLike
    exact: ArrayLike
    method: str = "exact engine"
    corrected: ArrayLike | None = None
    tolerance: float = EXACT_TOLERANCE


@dataclass(frozen=True)
class CounterExample:
    """One fixed case where a claim fails. `value` is the figure in `text` that an erratum pins."""

    text: str
    value: float
    second: Evidence


@dataclass(frozen=True)
class Claim:
    """A statement in our own words, computed over `domain`. `found` says what came out."""

    item: str
    row: str
    statement: str
    domain: str
    holds: bool
    found: str = ""
    counter_example: CounterExample | None = None


@dataclass(frozen=True)
class Agreement:
    """Values of our own, each paired with the same quantity by another method."""

    row: str
    statement: str
    domain: str
    pairs: Sequence[tuple[float, Evidence]]


Check = Cell | Equation | Claim | Agreement


@dataclass(frozen=True)
class PolicyCost:
    """A bar of the summary figure. With no `cost`, the label says why there is no such policy."""

    label: str
    cost: float | None = None


@dataclass(frozen=True)
class PolicyCosts:
    """What three policies cost in one example. `measure` says what the cost is, in plain words."""

    measure: str
    classical: PolicyCost
    papers_best: PolicyCost
    optimum: PolicyCost

    @property
    def policies(self) -> tuple[PolicyCost, PolicyCost, PolicyCost]:
        return self.classical, self.papers_best, self.optimum

    @property
    def saving(self) -> float:
        """Of the optimum over the paper's best; not a number if either is unknown."""
        return 1 - (self.optimum.cost or math.nan) / (self.papers_best.cost or math.nan)


@dataclass(frozen=True)
class Finding:
    """A result of our own, past the paper: text, a table of formatted cells, and figure names.

    Its `checks` are judged like the paper's. A `headline` goes on the report's first screen.
    """

    title: str
    text: str
    header: Sequence[str] = ()
    rows: Sequence[Sequence[str]] = ()
    figures: Sequence[str] = ()
    checks: Sequence[Check] = ()
    headline: str = ""


@dataclass(frozen=True)
class InferredInput:
    """An input that a paper omits: the value `solved` from printed cells, and the one `adopted`."""

    name: str
    solved: float
    adopted: float
    source: str
