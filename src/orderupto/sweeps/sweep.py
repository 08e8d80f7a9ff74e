"""A sweep, ready to run: its model, its fixed inputs, its factors and its chunks."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from orderupto.catalogue import MODELS
from orderupto.declaration import Model
from orderupto.sweeps import grid
from orderupto.sweeps.file import Resources
from orderupto.sweeps.own_code import OwnCode
from orderupto.sweeps.own_model import named_model

MAX_CHUNKS = 10_000
# A job takes a second or two to start, so a chunk should hold at least as much work.
_VECTORISED_CHUNK, _POINTWISE_CHUNK = 1_000_000, 1_000
_SLOW_MODELS_CHUNK = {"best-policy": 20}
_USUAL_MAX_CHUNKS = 2_000


def usual_chunk_size(model: Model, points: int) -> int:
    usual = _VECTORISED_CHUNK if model.vectorised else _POINTWISE_CHUNK
    return max(_SLOW_MODELS_CHUNK.get(model.name, usual), math.ceil(points / _USUAL_MAX_CHUNKS))


@dataclass(frozen=True)
class Sweep:
    """`content` is the file as read. `seed` is None when nothing is drawn at random.

    `source` says which file that was, as seen from the output folder. `given` has `...` for an
    input that keeps its default, since a user's default may be an object that cannot be pickled.
    """

    name: str
    content: Mapping[str, Any]
    given: dict[str, Any]
    factors: Sequence[grid.Factor]
    seed: int | None
    chunk_size: int
    may_be_split: bool  # further, to use all cores
    resources: Resources
    code: OwnCode
    has_point_seeds: bool = False
    notice: str = ""  # why it is not divided, if the user should know
    source: str | None = None
    fingerprint: str = ""  # of its file and its code, once a run has planned it

    @property
    def model(self) -> Model:
        return named_model(self.content["model"], self.code, self.given)

    @property
    def inputs(self) -> dict[str, Any]:
        return self.model.with_defaults({k: v for k, v in self.given.items() if v is not ...})

    @property
    def modules(self) -> list[str]:
        """The module of its model, if that is one of ours."""
        return [module for name, module in MODELS.items() if name == self.content["model"]]

    @property
    def fixed(self) -> dict[str, Any]:
        return self.content.get("fixed") or {}

    @property
    def size(self) -> int:
        return math.prod(factor.size for factor in self.factors)

    @property
    def chunks(self) -> int:
        return math.ceil(self.size / self.chunk_size)

    @property
    def version(self) -> str:
        """Chunks are stored under this name, so that those of two versions never mix."""
        return f"{self.fingerprint}-{self.chunk_size}"

    def split_for(self, cores: int) -> "Sweep":
        """Two chunks for each core, since some points may take longer than others."""
        if not self.may_be_split or cores == 1:
            return self
        size = math.ceil(self.size / min(2 * cores, _USUAL_MAX_CHUNKS))
        return replace(self, chunk_size=min(size, self.chunk_size))

    def varied_at(self, points: range) -> grid.Values:
        values = grid.points(self.factors, points.start, points.stop)
        if self.has_point_seeds:
            # All different, and of 32 bits, which every generator accepts.
            first = int(np.random.SeedSequence(self.seed).generate_state(1)[0])
            values["seed"] = (first + np.arange(points.start, points.stop)) % 2**32
        return values

    def sample_values(self) -> Mapping[str, Any]:
        """Enough values of each varied input to tell its type."""
        return grid.sample_values(self.factors)

    def chunk(self, index: int) -> range:
        return range(self.size)[index * self.chunk_size : (index + 1) * self.chunk_size]
