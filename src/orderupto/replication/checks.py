"""What a paper's functions hand in: computed evidence. The verdicts are decided elsewhere."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from numpy.typing import ArrayLike

from orderupto.errors import InputError
from orderupto.replication.sampling import SamplingInterval

# The chance that a correct run fails is at most FAMILY_RISK, by Bonferroni's inequality, as long
# as it makes at most MAX_RANDOM_COMPARISONS.
FAMILY_RISK = 1e-6
MAX_RANDOM_COMPARISONS = 2000
EXACT_TOLERANCE = 1e-9
OURS = "Ours"  # the item of a check that is about our own result, and not about the paper


def half_width(standard_error: float, replications: int) -> float:
    """Half the interval within which a correct simulation falls, under practically any seed."""
    from scipy.special import stdtrit

    if math.isinf(standard_error):  # any value would agree
        raise InputError(
            "an infinite standard error cannot check anything; the simulation has not settled, so "
            "give it a longer warm_up"
        )
    tail = FAMILY_RISK / MAX_RANDOM_COMPARISONS / 2
    return float(-stdtrit(replications - 1, tail) * standard_error)


@dataclass(frozen=True)
class Evidence:
    """The same quantity by another method. A check fails unless the two agree.

    Attributes
    ----------
    method : str
        The method's name, for the report.
    value : float
        What the method gives.
    tolerance : float
        How far from `value` the first method's result may lie.

    Examples
    --------
    >>> Evidence.exact("numerical search", 40, relative=0.001)
    Evidence(method='numerical search', value=40.0, tolerance=0.04)
    """

    method: str
    value: float
    tolerance: float

    @classmethod
    def exact(cls, method: str, value: float, *, relative: float = EXACT_TOLERANCE) -> "Evidence":
        """A value that is exact to `relative` of its size, or of 1 if it is smaller."""
        return cls(method, float(value), relative * max(1.0, abs(float(value))))

    @classmethod
    def simulated(cls, value: float, standard_error: float, replications: int) -> "Evidence":
        """A mean of replications, with an interval that it misses under practically no seed."""
        return cls("simulation", float(value), half_width(standard_error, replications))


@dataclass(frozen=True)
class Cell:
    """The computed value of a number that a paper prints.

    Attributes
    ----------
    item, row, column : str
        The table's item, the row's name and the column's key, as typed in the paper's YAML.
    value : float
        The computed value.
    second, simulated : Evidence, optional
        The same by another method, and by simulation. An erratum needs one of them.
    as_rounded : float, optional
        The value put through the rounding that the paper seems to have used. The verdict
        `rounding` needs it to give the printed digits.
    objection : str, optional
        A reason that makes the cell a mismatch, whatever its value.

    Examples
    --------
    >>> Cell(item="Section 3", row="mean", column="saving", value=12.46, as_rounded=12.4).value
    12.46
    """

    item: str
    row: str
    column: str
    value: float
    second: Evidence | None = None
    simulated: Evidence | None = None
    as_rounded: float | None = None
    objection: str = ""


@dataclass(frozen=True)
class FoundCell(Cell):
    """A cell from a look-up. A mismatch shows its `hint`; a simulated one has an `interval`."""

    interval: SamplingInterval | None = None
    hint: str = ""


@dataclass(frozen=True)
class Equation:
    """A printed equation and an independent method, both evaluated at the same points.

    Attributes
    ----------
    item, row : str
        Where it stands in the paper, and a short name. No other check may have both.
    statement, domain : str
        What it says, and the points that it is tried on.
    example : str
        The first point, which must not depend on a seed: an erratum pins `exact` there.
    printed, exact : array_like
        The values of the equation as printed, and those of the independent method.
    method : str, optional
        That method's name, for the report.
    corrected : array_like, optional
        The values of a corrected equation. An erratum needs them to agree with `exact`.
    tolerance : float, optional
        Relative to `exact`, or to 1 where that is smaller.

    Examples
    --------
    >>> sums = Equation(
    ...     item="Eq. 1", row="sum", statement="1 + ... + n = n (n + 1) / 2", domain="n = 3, 4",
    ...     example="n = 3", printed=[3 * 4 / 2, 4 * 5 / 2], exact=[6, 10], method="plain sum",
    ... )
    """

    item: str
    row: str
    statement: str
    domain: str
    example: str
    printed: ArrayLike
    exact: ArrayLike
    method: str = ""
    corrected: ArrayLike | None = None
    tolerance: float = EXACT_TOLERANCE


@dataclass(frozen=True)
class CounterExample:
    """One fixed case where a claim fails.

    Attributes
    ----------
    text : str
        The case, in a sentence.
    value : float
        The figure in that sentence, which an erratum pins.
    second : Evidence
        The same figure by another method.

    Examples
    --------
    >>> loss = CounterExample(
    ...     text="At ρ = −0.7 it saves −2.5.", value=-2.5, second=Evidence.exact("search", -2.5)
    ... )
    """

    text: str
    value: float
    second: Evidence


@dataclass(frozen=True)
class Claim:
    """A statement of a paper, and whether computing bears it out.

    Attributes
    ----------
    item, row : str
        Where it stands in the paper, and a short name. No other check may have both.
    statement, domain : str
        What it says, and the inputs that it is tried on.
    holds : bool
        Whether it is true on all of them.
    found : str, optional
        What came out, for the report.
    counter_example : CounterExample, optional
        An erratum needs one.

    Examples
    --------
    >>> costs = [40.0, 56.6, 80.0]
    >>> Claim(
    ...     item="Section 2", row="rising", statement="Cost rises with demand.",
    ...     domain="demand 50, 100 and 200", holds=costs == sorted(costs),
    ... ).holds
    True
    """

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
class Quoted:
    """For each passage of a paper's file, the values that it quotes, in the order that it does."""

    values: Mapping[str, Sequence[float]]


# What a paper's `checks` may yield. Of these, `Cell`, `Equation` and `Claim` are public.
Given = Check | Finding | PolicyCosts | Quoted


@dataclass(frozen=True)
class InferredInput:
    """An input that a paper omits: the value `solved` from printed cells, and the one `adopted`."""

    name: str
    solved: float
    adopted: float
    source: str
