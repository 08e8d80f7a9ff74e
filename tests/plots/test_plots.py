import dataclasses
import io
import pickle

import numpy as np
import pandas as pd
import pytest

import orderupto
from orderupto import InputError
from orderupto.catalogue import MODELS, model_function
from orderupto.declaration import Floats, Result, model, number, output
from orderupto.display import style
from orderupto.plots import paths
from orderupto.plots.demand import demand_html, plot_demand
from orderupto.plots.drawing import draw, lay_out, redraw
from orderupto.plots.panels import Benchmark, Curve, LinePanel, Mark, Role
from orderupto.plots.results import main_outputs, result_panels


@dataclasses.dataclass(frozen=True)
class SquareResult(Result):
    area: Floats = output("A", "the area")


@model("square")
def square(*, side: Floats = number(1, "a", "the side", above=0)) -> SquareResult:
    """A model with no plot of its own."""
    return SquareResult(area=side**2)


def panels(result):
    """Without the true optimum, which takes a second."""
    return result_panels(result, optimum=lambda **inputs: None)


def marks(panel):
    return {mark.role: (mark.x, mark.y) for mark in panel.marks}


def test_a_model_that_is_only_in_the_catalogue_has_curves(monkeypatch):
    monkeypatch.setitem(MODELS, "square", __name__)
    (panel,) = panels(square(side=[1, 2, 3]))
    assert list(panel.curves[0].y) == [1, 4, 9]
    with pytest.raises(InputError, match="give an input a list"):
        square().plot()


def test_the_gain_is_marked_among_the_papers_values():
    result = orderupto.two_echelon(rho=0.7, gain=0.8)
    cost, bullwhip, *_ = panels(result)
    assert marks(cost)[Role.PAPER] == pytest.approx((0.30711, 4.554), abs=5e-4)  # Table 2
    assert marks(cost)[Role.CLASSICAL] == pytest.approx((1, 5.321), abs=5e-4)  # Table 1
    assert marks(bullwhip)[Role.RESULT] == (0.8, result.bullwhip)
    (curve,), (optimum,) = cost.curves, cost.benchmarks
    assert np.interp(0.8, curve.x, curve.y) == pytest.approx(result.cost)
    assert optimum.y == result.cost_bound < min(curve.y) == marks(cost)[Role.PAPER][1]


def test_the_true_optimum_of_2004_lies_below_the_papers_best():
    cost = result_panels(orderupto.smoothed_forecast(adjustment_time=1))[0]
    assert marks(cost)[Role.PAPER][1] == pytest.approx(11.216, abs=5e-4)  # Table 1
    optimum = orderupto.best_policy(
        rho=0.9, mean=10, sigma=1, lag=0, production_delay=1, capacity=12.5,
        holding_cost=3, backlog_cost=6, regular_cost=10, overtime_cost=20,
    )  # fmt: skip
    assert cost.benchmarks[0].y == optimum.avoidable_cost < 11


@pytest.mark.parametrize(
    ("name", "inputs"),
    [
        ("lagged-demand", {"gain": 1.0}),
        ("best-linear", {"rho": 0.3, "holding_cost": 10}),
        ("smoothed-forecast", {"rho": 0.5, "forecast_age": 2, "adjustment_time": 3}),
    ],
)
def test_a_path_follows_the_results_own_rule(name, inputs, monkeypatch):
    monkeypatch.setattr(paths, "PERIODS", 5000)
    result = model_function(name)(**inputs)
    orders, stock = (panel.curves[0].y for panel in panels(result)[-2:])
    assert np.std(orders) == pytest.approx(result.order_sd, rel=0.06)
    assert np.std(stock) == pytest.approx(result.stock_sd, rel=0.06)
    target = getattr(result, "safety_stock", 1)  # 2004 holds a tenth of a mean demand of 10
    assert np.mean(stock) == pytest.approx(target, abs=0.15 * result.stock_sd)


def test_every_gain_meets_the_same_demand():
    low, high = (panels(orderupto.two_echelon(gain=gain))[2].curves for gain in (0.1, 1.5))
    assert low[-1].y == pytest.approx(high[-1].y)
    assert np.std(low[0].y) < np.std(low[-1].y) < np.std(high[0].y)


def test_min_max_curves_pass_through_the_known_optimum():
    example = {"setup_cost": 5, "unit_cost": 0, "holding_cost": 1, "backlog_cost": 4}
    result = orderupto.min_max(demand={"poisson": 6}, horizon="long-run", **example)
    for panel, level in zip(panels(result), (4, 10), strict=False):  # Snyder and Shen, Example 4.7
        (curve,) = panel.curves
        assert curve.x[np.argmin(curve.y)] == level
        assert min(curve.y) == pytest.approx(8.0341, abs=1e-4)


def test_arrays_give_a_curve_for_each_row():
    result = orderupto.two_echelon(rho=[0.7, -0.5, 0], lead_time_1=[[1], [2]])
    cost = panels(result)[0]
    assert cost.x_label == "rho"
    assert [curve.label for curve in cost.curves] == ["lead_time_1 = 1", "lead_time_1 = 2"]
    assert list(cost.curves[1].x) == [-0.5, 0, 0.7]
    assert list(cost.curves[1].y) == list(result.cost[1, [1, 2, 0]])
    many = orderupto.two_echelon(rho=np.linspace(0, 0.9, 30), sigma=np.arange(1, 21)[:, None])
    cloud = panels(many)[0].curves
    assert cloud[0].label == "sigma = 1 to 4" and sum(len(shade.x) for shade in cloud) == 600


@pytest.mark.parametrize(
    ("name", "inputs"),
    [
        ("two-echelon", {"shared_demand": False, "rho": -0.9, "gain": 1.99}),
        ("two-echelon", {"gain": [None, 1]}),
        ("two-echelon", {"rho": [0.5]}),
        ("lagged-demand", {"policy": ["out", "hd"]}),
        ("lagged-demand", {"policy": "hd", "rho": 0, "lag": 0}),
        ("best-policy", {"rho": 0, "capacity": 105}),
        ("smoothed-forecast", {"forecast_age": np.inf}),
        ("quick-response", {"shipments": 3}),
        ("min-max", {"backlog_cost": 2, "horizon": "long-run"}),
        ("chain", {"lead_times": [1] * 9, "frequencies": [2, 1], "impulse_periods": 5}),
        ("chain", {"ar": [1], "gains": [0.5, 1]}),
        ("chain", {"forecasts": ["mmse", {"exponential": 0.3}], "forecast_from": "end_demand"}),
        ("simulate", {"lead_times": [1], "delays": [[0.5, 0.5]], "periods": 50}),
        ("chain", {"lag": [0, 1], "forecast": {"moving_average": 3}}),
        ("simulate", {"history": [4, 4, 4], "lead_times": [1], "order_up_to": 10}),
        ("simulate", {"policy": lambda state: state.demand, "periods": 9, "warm_up": 0}),
        ("simulate", {"sigma": [0, 1], "periods": 50}),
    ],
)
def test_any_result_is_drawn_and_shown(name, inputs):
    result = model_function(name)(**inputs)
    figure = draw(panels(result))
    assert all(axes.has_data() and axes.get_title("left") for axes in figure.axes)
    assert all(output in result._repr_html_() for output in main_outputs(name)[1:2])


def test_a_notebook_gets_a_table_and_a_picture():
    result = orderupto.quick_response()
    assert ">19,455.5<" in result._repr_html_()
    assert result.plot()._repr_png_()[0].startswith(b"\x89PNG")


def test_a_result_keeps_its_inputs_out_of_sight():
    rho = np.array([0.1, 0.2])
    result = orderupto.two_echelon(rho=rho)
    rho[0] = 0.9
    assert list(panels(pickle.loads(pickle.dumps(result)))[0].curves[0].x) == [0.1, 0.2]
    single = orderupto.two_echelon()
    assert dataclasses.replace(single) == single
    with pytest.raises(InputError, match="call the model again"):
        dataclasses.replace(single).plot()


def test_a_history_shows_its_largest_items_as_text():
    names = ["<b>", r"$\nope$", "c", "d", "e"]
    table = pd.DataFrame(
        {"item": np.repeat(names, 2), "period": [1, 2] * 5, "demand": np.arange(10.0, 0, -1)}
    )
    figure = plot_demand(table, "period", None)
    figure.draw_without_rendering()
    assert [list(axes.lines[0].get_ydata()) for axes in figure.axes][::3] == [[10, 9], [4, 3]]
    assert "&lt;b&gt;" in demand_html(table, []) and ">9.5<" in demand_html(table, [])
    with pytest.raises(InputError, match="unknown item 'f'"):
        plot_demand(table, "period", "f")


def test_a_redrawn_panel_is_the_picture_that_a_new_figure_gives():
    def panel(x, scale, level):
        curve, mark = Curve("a", x, scale * x**2), Mark("b", 2 * x[-1], scale, Role.PAPER)
        line = Benchmark("c", level, Role.OPTIMUM)
        return LinePanel("Cost", f"at {scale}", "y", [curve], [mark], [line])

    def picture(figure):
        buffer = io.BytesIO()
        figure.savefig(buffer, format="raw", dpi=50)
        return buffer.getvalue()

    moves = [
        panel(np.arange(20), 1e6, -1e8),
        panel(np.linspace(0, 1, 30), 1e-5, 3e-5),
        panel(np.linspace(5, 6, 40), 2, 60),
        panel(np.arange(3), 2, 0),
    ]
    with style.styled():
        for each in moves:
            assert picture(redraw(each)) == picture(lay_out([each]))
        assert redraw(moves[0]) is redraw(moves[1])
