"""Several policies in one sweep, and the parameters that each of them gets."""

import numpy as np
import pytest

from orderupto import InputError, ModelWarning, simulate, sweep

RUN = {"lead_times": [2], "periods": 20, "warm_up": 2, "replications": 2, "seed": 1}


def level(state, target):
    return target - state.position


def follow(state, share=1):
    return share * state.demand


def swept(fixed=None, **sections):
    return sweep({"model": "simulate", "fixed": RUN | (fixed or {})} | sections)


def test_a_shared_parameter_goes_only_to_the_policies_that_take_it():
    table = swept(vary={"policy": [None, follow, level], "policy_parameters.target": [200, 220]})
    rules = [{}, {}, {"policy": follow}, {"policy": follow}]
    rules += [{"order_up_to": 200}, {"order_up_to": 220}]
    expected = [simulate(**RUN, **rule).mean_on_hand[0] for rule in rules]
    assert table["mean_on_hand.0"].tolist() == pytest.approx(expected)


TYPO = "Did you mean 'target'"


@pytest.mark.parametrize(
    ("sections", "message"),
    [
        ({"fixed": {"policy": level, "policy_parameters": {"traget": 1}}}, TYPO),
        ({"vary": {"policy": [follow, level], "policy_parameters.traget": [1]}}, TYPO),
        ({"vary": {"policy": [level], "policy_parameters": [{"target": 1}, {"traget": 1}]}}, TYPO),
        ({"cases": [{"gains": [0.5]}, {"policy": level, "policy_parameters.traget": 1}]}, TYPO),
        (
            {
                "fixed": {"policy": level},
                "sobol": {"points": 2, "ranges": {"policy_parameters.trget": {"from": 0, "to": 1}}},
            },
            TYPO,
        ),
        (
            {"cases": [{"policy": follow}, {"policy_parameters.share": 1}]},
            "not allowed without policy",
        ),
        ({"vary": {"policy": [None, level]}}, "missing a required argument: 'target'"),
    ],
)
def test_a_mistyped_or_missing_parameter_stops_the_sweep(sections, message):
    with pytest.raises(InputError, match=message) as refusal:
        swept(**sections)
    assert "no valid point" not in str(refusal.value)


def test_what_a_policy_does_to_its_parameters_stays_in_its_point():
    def counting(state, calls, step):
        calls.append(1)
        step += 1
        return len(calls) + step.sum()

    parameters = {"calls": [], "step": np.zeros(1)}
    table = swept({"policy": counting, "policy_parameters": parameters}, vary={"sigma": [1, 2]})
    assert table["mean_order.0"].tolist() == [25, 25]  # twice the mean of 3 to 22
    assert set(table.policy_parameters) == {'{"calls": [], "step": [0.0]}'}


def test_a_row_that_has_not_settled_is_marked_and_keeps_its_outputs():
    def policy(state, is_stable):
        return 110 - state.position if is_stable else 99

    fixed = {"policy": policy, "lead_times": [1], "periods": 200}
    for kinds in (["ok", "unsettled"], ["unsettled"]):
        vary = {"policy_parameters.is_stable": [kind == "ok" for kind in kinds]}
        with pytest.warns(ModelWarning, match="1 unsettled"):
            table = sweep({"model": "simulate", "fixed": fixed, "vary": vary})
        assert [status.partition(":")[0] for status in table.status] == kinds
        assert table["stock_sd.0"].notna().all()
