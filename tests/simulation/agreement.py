"""An estimate against an exact value. Seven standard errors hold under any seed."""

import numpy as np


def assert_agrees(run, name, truth, precision=0.02):
    value, error = getattr(run, name), getattr(run, f"{name}_se")
    assert np.all(np.abs(value - truth) <= 7 * error + 1e-9), (name, value, truth, error)
    assert np.all(error <= precision * np.abs(truth)), "too noisy to tell right from wrong"
