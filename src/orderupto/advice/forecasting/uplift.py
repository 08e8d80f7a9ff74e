"""How promotions and prices move demand: one regression for the whole catalogue.

    log(demand / forecast without them) = a × promotion + b × log(price / usual price)

Demand is divided by this uplift before it is forecast, and the forecast is multiplied by the
uplift of what is planned.
"""

import numpy as np

from orderupto.advice.arithmetic import Flags, Smoothed, ratio
from orderupto.advice.inputs.events import Events
from orderupto.declaration import Floats

_PRICE_ALPHA = 0.05
_LEVEL_ALPHA = 0.15  # the forecast has taken in earlier promotions at about this rate
_OFFSET = 0.1  # of the level, added to both sides so that the log takes a demand of 0
_LEAST_T = 2  # a coefficient within so many standard errors of 0 is dropped
_MOST_LOG_PRICE, _MOST_LOG_UPLIFT = 1.0, np.log(20)
_SIGNS = np.array([1, -1])  # a promotion raises demand, and a higher price lowers it


class Uplift:
    def __init__(self, events: Events) -> None:
        self._events = events
        self._usual_price, self._recent = Smoothed(_PRICE_ALPHA), Smoothed(_LEVEL_ALPHA)
        self._log_price = np.full(len(events.is_new), np.nan)
        self._recent_drivers = np.zeros((2, len(events.is_new)))
        self._moments, self._count = np.zeros((3, 3)), 0  # of the two drivers and the response
        self._fitted, self._coefficients = np.zeros((2, 2))
        self._predicted_squares = self._predicted_times_actual = 0.0

    def ahead(self, period: int, count: int) -> Floats:
        """The factor on demand in `count` periods from `period` on, as periods × items."""
        logs = np.tensordot(self._coefficients, self._drivers(slice(period, period + count)), 1)
        return np.exp(np.clip(logs, -_MOST_LOG_UPLIFT, _MOST_LOG_UPLIFT))

    def learn(self, period: int, demand: Floats, expected: Floats, seen: Flags) -> None:
        """`expected` was the forecast of this period's demand without any uplift."""
        drivers = self._drivers(slice(period, period + 1))[:, 0]
        telling = seen & (expected > 0)
        response: Floats = np.log((ratio(demand, expected, 1) + _OFFSET) / (1 + _OFFSET))
        response -= self._coefficients @ self._recent_drivers
        change = drivers - self._recent_drivers
        self._fit(np.vstack([change, response])[:, telling])
        self._recent_drivers = self._recent.add(drivers * seen, seen)
        if self._events.price is not None:
            price = self._events.price[period]
            is_given = price > 0
            usual = self._usual_price.add(np.log(np.where(is_given, price, 1)), is_given)
            self._log_price = np.where(is_given, usual, self._log_price)

    def _fit(self, rows: Floats) -> None:
        predicted = self._fitted @ rows[:2]
        self._predicted_squares += float(predicted @ predicted)
        self._predicted_times_actual += float(predicted @ rows[2])
        self._moments += rows @ rows.T
        self._count += rows.shape[1]
        inverse, products = np.linalg.pinv(self._moments[:2, :2], 1e-10), self._moments[:2, 2]
        fitted = inverse @ products
        noise = max(self._moments[2, 2] - fitted @ products, 0) / max(self._count - 2, 1)
        doubt = ratio(_LEAST_T**2 * noise * inverse.diagonal(), np.square(fitted), 1)
        self._fitted = fitted * np.maximum(1 - doubt, 0) * (fitted * _SIGNS > 0)
        # The weight is the slope of what happened on what the earlier fits predicted.
        prior = _LEAST_T**2 * noise
        weight = ratio(self._predicted_times_actual + prior, self._predicted_squares + prior, 1)
        self._coefficients = np.clip(weight, 0, 1) * self._fitted

    def _drivers(self, periods: slice) -> Floats:
        """The promotion, and the log of the price over the usual one: 2 × periods × items."""
        promotion, price = self._events.promotion, self._events.price
        drivers = np.zeros((2, periods.stop - periods.start, len(self._log_price)))
        if promotion is not None:
            drivers[0] = promotion[periods]
        if price is not None:
            logs = np.log(np.where(price[periods] > 0, price[periods], np.nan)) - self._log_price
            drivers[1] = np.clip(np.nan_to_num(logs), -_MOST_LOG_PRICE, _MOST_LOG_PRICE)
        return drivers
