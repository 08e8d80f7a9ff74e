"""Disney and Grubbström (2004): a proportional policy on an exponentially smoothed forecast."""

from orderupto.models.smoothed_forecast.model import SmoothedForecastResult, smoothed_forecast

__all__ = ["SmoothedForecastResult", "smoothed_forecast"]
