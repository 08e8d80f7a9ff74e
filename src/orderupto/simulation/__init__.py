"""Stock and orders period by period. Nothing here uses a formula of `orderupto.models`."""

from orderupto.simulation.model import simulate
from orderupto.simulation.result import SimulationResult

__all__ = ["SimulationResult", "simulate"]
