"""A chart as plain data. `.plot()` lays several out as one figure; the app shows each alone."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, auto

from numpy.typing import ArrayLike

MOST_CURVES = 6


class Role(Enum):
    """What a line, point or bar stands for. Each role looks the same in every plot."""

    RESULT = auto()
    PAPER = auto()
    OPTIMUM = auto()
    ALTERNATIVE = auto()
    CLASSICAL = auto()
    DEMAND = auto()


@dataclass(frozen=True)
class Curve:
    """Without a role, it takes the next colour. Without a label, it stays out of the legend.

    `half_widths` gives error bars. With a `shade` from 0 to 1, it is a cloud of points.
    """

    label: str
    x: ArrayLike
    y: ArrayLike
    role: Role | None = None
    half_widths: ArrayLike | None = None
    shade: float | None = None


@dataclass(frozen=True)
class Mark:
    label: str
    x: float
    y: float
    role: Role


@dataclass(frozen=True)
class Benchmark:
    """A horizontal line."""

    label: str
    y: float
    role: Role


@dataclass(frozen=True)
class Bar:
    label: str
    value: float
    role: Role = Role.RESULT
    half_width: float | None = None


@dataclass(frozen=True)
class LinePanel:
    title: str
    x_label: str
    y_label: str
    curves: Sequence[Curve]
    marks: Sequence[Mark] = ()
    benchmarks: Sequence[Benchmark] = ()
    is_log: bool = False  # the horizontal axis


@dataclass(frozen=True)
class BarPanel:
    title: str
    x_label: str
    bars: Sequence[Bar]


Panel = LinePanel | BarPanel
