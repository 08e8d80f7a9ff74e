"""The plan for a chain as given, and after each change."""

from dataclasses import dataclass
from typing import Any

from orderupto.models.quick_response import QuickResponseResult
from orderupto.whatif.changes import Change


@dataclass(frozen=True)
class ChangeOutcome:
    """The plan after one change. Without a plan, `status` says why."""

    change: Change
    plan: QuickResponseResult | None
    status: str


@dataclass(frozen=True)
class Sensitivity:
    """The data of a `WhatIfResult`, from which its words, chart and page are made."""

    source: str
    inputs: dict[str, Any]
    plan: QuickResponseResult
    outcomes: tuple[ChangeOutcome, ...]

    @property
    def retailer_names(self) -> list[str]:
        retailers = enumerate(self.inputs["retailers"])
        return [each.get("name") or f"Retailer {place}" for place, each in retailers]
