"""statsforecast's AutoETS and Theta on the series that come as JSON on standard input.

Each is fitted on the first two thirds. With those parameters it then forecasts the lead time's
demand in every period from the first third on.
"""

import json
import sys
import time
import warnings

import numpy as np
from statsforecast.models import AutoETS, Theta


def forecasts(kind: type, series: np.ndarray, season_length: int, lead_time: int) -> list[float]:
    model = kind(season_length=season_length).fit(series[: 2 * len(series) // 3])
    return [
        max(float(np.nan_to_num(model.forward(series[:end], h=lead_time)["mean"].sum())), 0)
        for end in range(len(series) // 3, len(series) + 1)
    ]


def answer(kind: type, series: list[list[float]], **options: int) -> dict:
    start = time.process_time()
    found = [forecasts(kind, np.array(each), **options) for each in series]
    return {"forecasts": found, "seconds": time.process_time() - start}


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    question = json.load(sys.stdin)
    print(json.dumps({kind.__name__: answer(kind, **question) for kind in (AutoETS, Theta)}))
