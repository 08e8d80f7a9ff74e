"""Each echelon's linear ordering rule, and whether it and the demand are stable."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from orderupto.declaration.chain import MAX_TOTAL_LEAD_TIME, one_each
from orderupto.declaration.forecast import MAX_WINDOW, Forecast
from orderupto.declaration.records import show
from orderupto.errors import InputError, UnstableError

# Rounding can leave a unit root, as of [0.3, 0.7], just inside the circle.
UNIT_ROOT_MARGIN = 1e-10


@dataclass(frozen=True)
class LinearRule:
    """`horizon` counts from the last demand that the echelon has seen to when its order is due.

    `delays[k]` is the chance that the order arrives k periods after that.
    """

    horizon: int
    gain: float
    pipeline_gain: float
    forecast: Forecast
    delays: Sequence[float]

    @property
    def has_two_gains(self) -> bool:
        return self.pipeline_gain != self.gain

    @property
    def feedback(self) -> list[float]:
        """The autoregressive coefficients by which an expected order depends on earlier ones."""
        if not self.has_two_gains:
            return [1 - self.gain]
        on_arrival = (self.pipeline_gain - self.gain) * np.array(self.delays)
        feedback = np.concatenate([np.zeros(self.horizon - 1), on_arrival])
        feedback[0] += 1 - self.pipeline_gain
        return feedback.tolist()


def linear_rules(
    *,
    lead_times: Sequence[int],
    lag: int,
    gains: Sequence[float] | None,
    pipeline_gains: Sequence[float] | None,
    forecast: Forecast,
    forecasts: Sequence[Forecast] | None,
    delays: Sequence[Sequence[float]] | None = None,
    upstream_shortages: bool = False,
) -> list[LinearRule]:
    """The rule of each echelon. A chain that is empty, too long or unstable is refused."""
    if not lead_times or sum(lead_times) > MAX_TOTAL_LEAD_TIME:
        raise InputError(
            f"lead_times: {show(list(lead_times))} is not allowed; "
            f"give at least one, and at most {MAX_TOTAL_LEAD_TIME} periods in all"
        )
    if forecasts is not None and not forecast.mmse:
        raise InputError("forecast is not allowed with forecasts; leave it out")
    echelons = len(lead_times)
    gains = one_each("gains", gains, echelons, default=1.0)
    if pipeline_gains is None:
        pipeline_gains = gains
    pipeline_gains = one_each("pipeline_gains", pipeline_gains, echelons, default=1.0)
    delays = one_each("delays", delays, echelons, default=[1.0])
    rules = []
    for index, each in enumerate(one_each("forecasts", forecasts, echelons, default=forecast)):
        horizon = lead_times[index] + (0 if index else lag)
        # If every order arrives before the next review, the pipeline gain has nothing to act on.
        has_pipeline = horizon > 1 or len(delays[index]) > 1 or upstream_shortages
        gain = gains[index]
        pipeline_gain = pipeline_gains[index] if has_pipeline else gain
        rules.append(LinearRule(horizon, gain, pipeline_gain, each.simplified(), delays[index]))
        _check_gains(index, rules[-1])
        _check_forecast("forecast" if forecasts is None else f"forecasts.{index}", each)
    return rules


def _check_gains(index: int, rule: LinearRule) -> None:
    if not rule.has_two_gains:
        if not 0 < rule.gain < 2:
            raise UnstableError(
                f"gains.{index}: {show(rule.gain)} is not allowed; "
                "a gain must be above 0 and below 2, or the system is unstable"
            )
    elif rule.horizon > MAX_WINDOW:
        raise InputError(
            f"pipeline_gains.{index}: {show(rule.pipeline_gain)} is not allowed; it may differ "
            f"from gains.{index} only up to a lead time of {MAX_WINDOW} periods, with any lag"
        )
    elif (root := largest_root(rule.feedback)) > 1 - UNIT_ROOT_MARGIN:
        late = ", and with these delays" if len(rule.delays) > 1 else ""
        raise UnstableError(
            f"gains.{index} = {show(rule.gain)} and pipeline_gains.{index} = "
            f"{show(rule.pipeline_gain)}: not allowed; over {rule.horizon} periods of lead time "
            f"and lag{late}, their feedback has a root of modulus {root:.6g}. It must be below 1, "
            "or the system is unstable. Equal gains above 0 and below 2 are always stable"
        )


def _check_forecast(name: str, written: Forecast) -> None:
    forecast = written.simplified()
    if forecast.exponential is not None and not 0 <= forecast.exponential < 2:
        problem = "alpha must be at least 0 and below 2"
    elif forecast.damped_trend and (root := largest_root(forecast.feedback)) > 1 - UNIT_ROOT_MARGIN:
        problem = f"the smoothing has a root of modulus {root:.6g}, which must be below 1"
    else:
        return
    if written.damped_trend:
        given = f"damped_trend: {show(list(written.damped_trend))}"
    else:
        given = f"exponential: {show(written.exponential)}"
    raise UnstableError(f"{name}.{given} is not allowed; {problem}, or the system is unstable")


def largest_root(ar: Sequence[float]) -> float:
    """The largest modulus among the roots of zᵖ − ar[0] zᵖ⁻¹ − … − ar[p − 1]."""
    return float(np.abs(np.roots([1.0, *np.negative(ar)])).max(initial=0.0))


def check_stationary(name: str, ar: Sequence[float]) -> None:
    if (root := largest_root(ar)) > 1 - UNIT_ROOT_MARGIN:
        hint = ". chain takes a unit root" if name == "ar" and root < 1 + 1e-7 else ""
        raise UnstableError(
            f"{name}: {show(list(ar))} is not allowed; it has an autoregressive root of modulus "
            f"{root:.12g}, and every root must be below 1 − {UNIT_ROOT_MARGIN:g}, "
            f"or demand is unstable{hint}"
        )
