"""The stock of many items at once, each with a lead time of its own."""

import numpy as np

from orderupto.declaration import Floats, Integers
from orderupto.simulation.stock_point import StockPoint


class ItemStocks:
    """A `StockPoint` for each lead time, stepped together. Every array runs over the items.

    Each item opens with `stock`, and with an order of `flow` due in each period of its lead time.

    >>> stocks = ItemStocks(lead_times=np.array([1, 3]), stock=np.zeros(2), flow=np.full(2, 5.0))
    >>> stocks.serve(np.array([7.0, 2.0]))  # the demand not met
    array([2., 0.])
    >>> stocks.stock, stocks.position
    (array([-2.,  3.]), array([-2., 13.]))
    """

    def __init__(
        self, *, lead_times: Integers, stock: Floats, flow: Floats, lost_sales: bool = False
    ) -> None:
        self._shape = (lead_times.max() - 1, len(lead_times))
        self._groups: list[tuple[Integers | slice, StockPoint]] = []
        distinct = np.unique(lead_times)
        for lead_time in distinct:
            items = np.flatnonzero(lead_times == lead_time) if len(distinct) > 1 else slice(None)
            under_way = np.tile(flow[items], (lead_time, 1))
            point = StockPoint(stock=stock[items], under_way=under_way, lost_sales=lost_sales)
            self._groups.append((items, point))
        self.stock, self.position = stock, stock + lead_times * flow

    @property
    def under_way(self) -> Floats:
        """After `serve`, row k arrives in k + 1 periods. It is 0 beyond an item's lead time."""
        rows = np.zeros(self._shape)
        for items, point in self._groups:
            rows[: len(point.under_way), items] = point.under_way
        return rows

    def serve(self, demand: Floats) -> Floats:
        """Receive what is due and meet demand. Returns the demand not met at once."""
        unmet, self.stock, self.position = np.empty((3, len(demand)))
        for items, point in self._groups:
            unmet[items] = point.serve(demand[items])
            self.stock[items], self.position[items] = point.stock, point.position
        return unmet

    def order(self, units: Floats) -> None:
        for items, point in self._groups:
            point.order(units[items])
