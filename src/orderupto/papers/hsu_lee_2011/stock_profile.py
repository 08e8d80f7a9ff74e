"""Expected stock over one production cycle, from the flows that the paper's Section 3 describes.

Each profile is a line through its corners, and a jump has two corners at the same time.
"""

from dataclasses import dataclass

import numpy as np

from orderupto.declaration import Floats


@dataclass(frozen=True)
class Profile:
    times: Floats
    stock: Floats

    @property
    def average(self) -> float:
        return float(np.trapezoid(self.stock, self.times) / (self.times[-1] - self.times[0]))


def manufacturer_profile(
    demand: float, production_rate: float, shipments: int, cycle_time: float, level: float
) -> Profile:
    """The first shipment leaves at time 0, and production starts just in time to fill it."""
    load, run = demand * cycle_time, shipments * cycle_time
    start = -load / production_rate
    finish = start + shipments * load / production_rate
    departures = cycle_time * np.arange(shipments)
    events = np.unique([start, finish, start + run, *departures])
    made = production_rate * (events.clip(start, finish) - start)
    sent = [np.searchsorted(departures, events, side) for side in ("left", "right")]
    stock = level - shipments * load + made[:, None] - load * np.transpose(sent)
    return Profile(events.repeat(2), stock.ravel())


def retailer_profile(
    demand: float, lead_time: float, shipments: int, cycle_time: float, level: float
) -> Profile:
    """Net stock: the level at the last order to have arrived, less the demand since that order."""
    orders = cycle_time * np.arange(shipments)
    since_order = np.array([lead_time, lead_time + cycle_time])
    times = (orders[:, None] + since_order).ravel()
    return Profile(times, np.tile(level - demand * since_order, shipments))
