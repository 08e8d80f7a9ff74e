"""The exact engine: stationary variances and responses of any linear serial chain."""

from orderupto.models.chain.model import ChainResult, chain

__all__ = ["ChainResult", "chain"]
