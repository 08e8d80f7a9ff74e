"""A stock point in NumPy, stepped one period at a time by whoever decides its orders."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from orderupto.declaration import Floats


class Window:
    """The latest rows of a series. Row k of `rows` was added k steps ago.

    No row is ever overwritten, so `rows` may be kept.
    """

    def __init__(self, rows: Floats) -> None:
        self._length = len(rows)
        self._make_room(rows)

    @property
    def rows(self) -> Floats:
        return self._read_only[self._latest : self._latest + self._length]

    def add(self, row: ArrayLike) -> None:
        if self._latest == 0:
            self._make_room(self.rows)
        self._latest -= 1
        self._buffer[self._latest] = row

    def _make_room(self, rows: Floats) -> None:
        self._latest = max(self._length, 16)
        self._buffer = np.empty((self._latest + self._length, rows.shape[1]))
        self._buffer[self._latest :] = rows
        self._read_only = self._buffer.view()
        self._read_only.flags.writeable = False


class StockPoint:
    """Stock in several lanes, such as replications or items, that share a lead time.

    In each period call `serve` and then `order`. `stock` is on hand less backlog, and `position`
    adds all that is on order. Each step replaces these arrays, so they may be kept. At the start
    `under_way` has a row for each period of the lead time. Inputs are not checked.

    >>> point = StockPoint(stock=np.array([5.0, 1.0]), under_way=np.zeros((2, 2)))
    >>> point.serve(np.array([3.0, 3.0]))  # the demand not met
    array([0., 2.])
    >>> point.order(6 - point.position)
    >>> point.stock, point.under_way[-1]
    (array([ 2., -2.]), array([4., 8.]))
    """

    def __init__(self, *, stock: Floats, under_way: Floats, lost_sales: bool = False) -> None:
        self.stock = np.array(stock, dtype=float)
        self.position = self.stock + under_way.sum(axis=0)
        self.received = np.zeros_like(self.stock)
        self._lost_sales = lost_sales
        self._shipments = Window(under_way[::-1])
        self._has_served = False

    @property
    def under_way(self) -> Floats:
        """Row k arrives in k + 1 periods. Between `serve` and `order` there is one row fewer."""
        return self._shipments.rows[::-1][int(self._has_served) :]

    @property
    def arriving(self) -> Floats:
        """What the coming `serve` will receive."""
        return self._shipments.rows[-1]

    def serve(self, demand: Floats) -> Floats:
        """Receive what is due and meet demand. Returns the demand not met at once."""
        self.received = self.arriving
        available = self.stock + self.received
        met = np.minimum(demand, np.maximum(available, 0.0))
        taken = met if self._lost_sales else demand
        self.stock = available - taken
        self.position = self.position - taken
        self._has_served = True
        return demand - met

    def can_ship(self, asked: Floats) -> Floats:
        """What the coming `serve` of `asked` will send, of that and of the backlog."""
        at_hand = np.maximum(self.stock, 0.0) + self.arriving
        return np.minimum(np.maximum(-self.stock, 0.0) + asked, at_hand)

    def order(self, units: Floats, *, shipped: Floats | None = None) -> None:
        """Place this period's orders. The supplier sends them whole, or else sends `shipped`."""
        self.position = self.position + units
        self._shipments.add(units if shipped is None else shipped)
        self._has_served = False


class UnreliableStockPoint(StockPoint):
    """A stock point whose shipments may be late. In each period call `hold_up` after `order`.

    `under_way` shows when shipments are due. One that is overdue counts only in `position`.
    """

    def __init__(
        self, *, stock: Floats, under_way: Floats, lost_sales: bool, longest_delay: int
    ) -> None:
        super().__init__(stock=stock, under_way=under_way, lost_sales=lost_sales)
        self._coming = np.zeros((longest_delay + 1, len(stock)))  # row k arrives in k + 1 periods
        self._coming[0] = under_way[0]

    @property
    def arriving(self) -> Floats:
        return self._coming[0]

    def hold_up(self, periods: NDArray[np.int16]) -> None:
        """Make the shipment that is due next this many periods late."""
        self._coming = np.vstack([self._coming[1:], np.zeros(len(periods))])
        self._coming[periods, np.arange(len(periods))] += self._shipments.rows[-1]
