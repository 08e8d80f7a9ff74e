"""Where a paper in the first form of `config/published/` imports these from."""

from orderupto.replication.run import Run, the_row, where

__all__ = ["Run", "the_row", "where"]
