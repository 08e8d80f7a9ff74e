"""What a planner knows about past and coming periods."""

from dataclasses import dataclass

from orderupto.advice.arithmetic import Flags
from orderupto.declaration import Floats


@dataclass(frozen=True)
class Events:
    """Arrays of periods × items, over the history and the periods ahead. None if not given."""

    is_new: Flags  # for each item, whether it has only a planner's forecast and no history
    sold_out: Flags | None = None
    promotion: Floats | None = None  # 0 where no row gives one
    price: Floats | None = None  # NaN where no row gives one
    forecast: Floats | None = None  # NaN where no row gives one, and in all past periods
