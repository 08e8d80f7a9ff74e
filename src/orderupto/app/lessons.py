"""Explore's lessons: a model, its settings, and what to look for in the charts."""

from dataclasses import dataclass, field
from typing import Any

FOUR_ECHELONS: dict[str, Any] = {"lead_times": [2, 2, 2, 2], "forecast": {"exponential": 0.2}}


@dataclass(frozen=True)
class Lesson:
    """An input that `settings` leaves out takes the model's default."""

    title: str
    model: str
    look_for: str
    settings: dict[str, Any] = field(default_factory=dict)


LESSONS = {
    "bullwhip": Lesson(
        "The bullwhip effect",
        "chain",
        "A retailer (echelon 1) and three suppliers above it each forecast from the orders that "
        "they receive, so the bullwhip, which is the variance of orders over that of the "
        "customer's demand, doubles at every step. Lengthen the lead times to make it worse, or "
        "lower the gains to calm it.",
        FOUR_ECHELONS,
    ),
    "sharing": Lesson(
        "Sharing demand",
        "chain",
        "The same four echelons now forecast from the customer's demand, not from the orders that "
        "they receive. The bullwhip still grows along the chain, but far more slowly than in the "
        "grey curve, where nothing is shared.",
        FOUR_ECHELONS | {"forecast_from": "end_demand"},
    ),
    "smoothing": Lesson(
        "Smoothing orders",
        "two-echelon",
        "At a gain of 1 the retailer follows the classical order-up-to policy, which is best for "
        "its own stock but hard on its supplier's. Drag the gain down towards 0.3, and both the "
        "bullwhip and the cost of the two together fall (Hosoda and Disney 2006).",
        {"gain": 1},
    ),
    "overtime": Lesson(
        "Paying for overtime",
        "smoothed-forecast",
        "This factory pays for stock and for overtime, and tuning its adjustment time as well as "
        "its forecast beats the best classical policy, if only by 0.6% (Disney and Grubbström "
        "2004). Raise the overtime cost, and the best setting smooths the orders with a slower "
        "forecast: its age rises, and the standard deviation of orders falls.",
    ),
    "late-data": Lesson(
        "Late demand data",
        "lagged-demand",
        "This manufacturer learns of demand one period late, and starts with the classical "
        "order-up-to policy. Drag the lag to 0 and note the cost, then press Reset and drag the "
        "gain to the paper's best: here, retuning the rule saves more than faster data (Hosoda "
        "and Disney 2012).",
        {"policy": "out"},
    ),
    "quick-response": Lesson(
        "Buying a shorter lead time",
        "quick-response",
        "Paying a little on each shipment for a shorter lead time lets the retailers hold less "
        "safety stock (Hsu and Lee 2011, with five inputs that we inferred). The gap between "
        "the two curves is the saving, and the bars show that the retailers gain while the shared "
        "shipping costs rise.",
    ),
    "long-run": Lesson(
        "One week or the long run",
        "min-max",
        "The (s, S) levels of Mileff and Nehéz (2005) are the best for a single week, in which "
        "stock that is left over is worth nothing. Set the horizon to long-run, and the "
        "order-up-to level rises to the bottom of its cost curve.",
    ),
}
