"""A sweep, ready to run: its model, its fixed inputs, its factors and its chunks."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from orderupto.catalogue import find_model
from orderupto.declaration import Model
from orderupto.sweeps.file import Resources
from orderupto.sweeps.grid import Factor

LABEL = "label"
MAX_CHUNKS = 10_000
# A job takes a second or two to start, so a chunk should hold at least as much work.
_VECTORISED_CHUNK, _POINTWISE_CHUNK = 500_000, 1_000
_USUAL_MAX_CHUNKS = 2_000


@dataclass(frozen=True)
class Sweep:
    """`content` is the file as read. `seed` is None when nothing is drawn at random."""

    name: str
    content: Mapping[str, Any]
    inputs: dict[str, Any]
    factors: Sequence[Factor]
    seed: int | None
    given_chunk_size: int | None
    resources: Resources

    @property
    def model(self) -> Model:
        return find_model(self.content["model"])

    @property
    def fixed(self) -> dict[str, Any]:
        return self.content.get("fixed") or {}

    @property
    def size(self) -> int:
        return math.prod(factor.size for factor in self.factors)

    @property
    def chunk_size(self) -> int:
        usual = _VECTORISED_CHUNK if self.model.vectorised else _POINTWISE_CHUNK
        return self.given_chunk_size or max(usual, math.ceil(self.size / _USUAL_MAX_CHUNKS))

    @property
    def chunks(self) -> int:
        return math.ceil(self.size / self.chunk_size)

    def chunk(self, index: int) -> range:
        return range(self.size)[index * self.chunk_size : (index + 1) * self.chunk_size]
