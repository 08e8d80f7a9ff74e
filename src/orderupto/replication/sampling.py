"""The interval of a simulated cell, which allows for our sampling error and for the paper's."""

import math
from dataclasses import dataclass

import numpy as np

from orderupto.declaration import Floats

# The chance that sampling error makes a mismatch of any of a correct paper's simulated cells.
PAPER_RISK = 0.001
# An interval proves nothing if a printed value that is wrong by this share could lie in it.
WIDEST_USEFUL = 0.05
TOO_WIDE = "the interval is too wide to prove anything"


@dataclass(frozen=True)
class SamplingInterval:
    """Where the true value lies, and how far the paper's own simulation may have missed it."""

    low: float
    high: float
    papers_margin: float = 0.0

    def for_printed(self, value: float) -> tuple[float, float]:
        """Where a correct paper's value lies before rounding. The two errors are independent."""
        return (
            value - math.hypot(value - self.low, self.papers_margin),
            value + math.hypot(self.high - value, self.papers_margin),
        )


def margins(errors: Floats, replications: Floats, comparisons: int) -> Floats:
    """Half-widths from standard errors, such that all `comparisons` hold together (Bonferroni).

    They use Student's t where the number of replications is known, and otherwise the normal.
    """
    from scipy.special import ndtri, stdtrit

    tail = PAPER_RISK / comparisons / 2
    is_known = np.isfinite(replications) & (replications > 1)
    student = stdtrit(np.where(is_known, replications - 1, 1), tail)
    return -np.where(is_known, student, ndtri(tail)) * errors


def is_too_wide(value: float, low: float, high: float, last_digit: float) -> bool:
    """Whether the interval hides an error that the printed digits would show."""
    return max(value - low, high - value) > max(WIDEST_USEFUL * abs(value), last_digit)
