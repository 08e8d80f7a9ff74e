"""The paired difference of two runs."""

import pickle

import numpy as np
import pytest

from orderupto import InputError, SimulationResult, chain, simulate

SMALL = {"ar": [0.6], "periods": 100, "replications": 32}


def test_its_interval_covers_the_exact_difference_at_the_stated_rate():
    gains = [0.7, 1], [0.8, 1]
    one, other = (simulate(**SMALL, gains=each, seed=np.arange(300)) for each in gains)
    gap = one.minus(other)
    truth = np.subtract(*(chain(ar=[0.6], gains=each).stock_sd for each in gains))
    low, high = gap.interval("stock_sd", confidence=0.8)
    assert np.mean((low <= truth) & (truth <= high), axis=0) == pytest.approx([0.8, 0.8], abs=0.1)
    assert np.array_equal(gap.stock_sd, one.stock_sd - other.stock_sd)
    assert np.all(gap.stock_sd_se[:, 0] < one.stock_sd_se[:, 0] / 2)


def test_the_error_of_a_mean_is_that_of_a_paired_t_test():
    same = SMALL | {"holding_cost": 1, "trajectories": 32}
    one, other = simulate(**same, order_up_to=203), simulate(**same, gains=[0.5, 1])
    costs = [np.maximum(run.stock_path, 0).mean(axis=2).sum(axis=1) for run in (one, other)]
    assert one.minus(other).cost_se == pytest.approx(np.subtract(*costs).std(ddof=1) / 32**0.5)


def test_runs_of_several_points_broadcast_and_survive_pickling():
    levels = pickle.loads(pickle.dumps(simulate(**SMALL, order_up_to=[198, 200, 202])))
    gap = levels.minus(simulate(**SMALL, policy=lambda state: 200 - state.position))
    frame = gap.to_frame()
    assert (frame["mean_on_hand.0"] - frame["mean_backlog.0"]).tolist() == pytest.approx([-2, 0, 2])
    assert frame["mean_on_hand_se.0"][1] == pytest.approx(0, abs=1e-9)
    assert "±" in simulate(**SMALL).minus(simulate(**SMALL, lag=1))._repr_html_()


def test_what_either_run_lacks_is_none():
    one = simulate(history=[4, 0, 9], lost_sales=True)
    gap = one.minus(simulate(history=[4, 0, 9], mean=4))
    assert (gap.service_level, gap.stock_sd_se) == (None, None)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"seed": 1}, "their seed, 0 and 1"),
        ({"periods": 99}, "their periods, 100 and 99"),
        ({"replications": 8}, "their replications"),
        ({"sigma": 2}, "their demand"),
        ({"ar": [], "history": [[1] * 100] * 32}, "their demand"),
        ({"lead_times": [2]}, "their number of echelons"),
        ({"lag": [0, 1, 2]}, "do not broadcast"),
    ],
)
def test_runs_that_cannot_be_paired_are_refused(change, message):
    with pytest.raises(InputError, match=message):
        simulate(**SMALL, lag=[0, 1]).minus(simulate(**SMALL | change))


def test_a_stored_result_cannot_be_paired():
    run = simulate(**SMALL)
    for other in SimulationResult(**run.to_dict()), chain():
        with pytest.raises(InputError, match="results that simulate returned"):
            run.minus(other)
