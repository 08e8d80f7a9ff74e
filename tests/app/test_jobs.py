"""What the pages' jobs make of a form, without a browser."""

import json
import re
import shlex
import socket
import sys
from html import unescape
from pathlib import Path
from urllib.parse import parse_qsl

import numpy as np
import pytest
import yaml

import orderupto
from orderupto.app import explore_jobs, plan_form, plan_jobs, plan_ranges
from orderupto.app.controls import EXAMPLES, all_models, lesson_address, offered
from orderupto.app.explore_jobs import explore, typed_inputs
from orderupto.app.lessons import LESSONS
from orderupto.catalogue import MODELS, find_model, model_function


@pytest.fixture(autouse=True)
def without_charts(monkeypatch):
    monkeypatch.setattr(explore_jobs, "panel_charts", lambda panels: [])
    monkeypatch.setattr(plan_jobs, "_charts", lambda answer, per: [])


@pytest.fixture
def chain_form():
    form = {"vary": "retailers.sd", "from": "+100%", "to": "+100%"}
    for name, value in plan_form.paper_example().items():
        if isinstance(value, str):
            form[name] = value
        else:
            rows = enumerate(value)
            form |= {
                f"{name}.{row}.{key}": text for row, cells in rows for key, text in cells.items()
            }
    return form


def shown(reply, language):
    return unescape(re.search(f'<pre data-language="{language}">(.*?)</pre>', reply.html, re.S)[1])


def test_every_model_opens_on_its_example_with_sliders_in_range():
    models = all_models()
    assert sorted(each.name for each in models) == sorted(MODELS)
    for each in models:
        model = find_model(each.name)
        controls = [control for group in each.groups.values() for control in group]
        opening = typed_inputs(model, {control.name: control.text for control in controls})
        assert opening == EXAMPLES.get(each.name, {})
        for control in (control for control in controls if control.slider):
            if control.kind != "number":
                continue
            declared, (start, stop, _) = model.parameters[control.name], control.slider
            assert declared.admits(declared.convert("", [start, stop])).all(), control
            assert start <= float(control.text or start) <= stop, control


@pytest.mark.parametrize("name", sorted(MODELS.keys() - {"best-policy", "simulate"}))  # for speed
def test_no_slider_ends_in_a_refusal(name):
    (model,) = (each for each in all_models() if each.name == name)
    for control in (control for group in model.groups.values() for control in group):
        if control.kind == "number" and control.slider and not control.partner:
            model_function(name)(**EXAMPLES.get(name, {}), **{control.name: control.slider[:2]})


def lesson(name, **changes):
    return model_function(LESSONS[name].model)(**LESSONS[name].settings | changes)


@pytest.mark.parametrize("name", LESSONS)
def test_a_lessons_address_gives_its_settings(name):
    form = dict(parse_qsl(lesson_address(name, LESSONS[name]).partition("?")[2]))
    assert typed_inputs(find_model(form["model"]), form) == LESSONS[name].settings
    reply = explore(form, None)
    assert "data-output" in reply.html and "No charts" not in reply.html


def test_each_lesson_shows_what_it_says():
    bullwhip = lesson("bullwhip").bullwhip
    assert bullwhip == pytest.approx([2, 4, 8, 16], rel=0.02)
    assert (lesson("bullwhip", lead_times=[3] * 4).bullwhip > bullwhip).all()
    assert (lesson("bullwhip", gains=[0.5] * 4).bullwhip < bullwhip).all()
    shared = lesson("sharing").bullwhip
    assert (np.diff(shared) > 0).all() and shared[-1] < bullwhip[-1] / 2

    classical, smooth = lesson("smoothing"), lesson("smoothing", gain=0.3)
    assert smooth.cost < classical.cost and smooth.bullwhip < classical.bullwhip
    assert smooth.stock_sd_1 > classical.stock_sd_1

    best = lesson("overtime")
    saving = 1 - best.avoidable_cost / lesson("overtime", adjustment_time=1).avoidable_cost
    assert f"by {saving:.1%} " in LESSONS["overtime"].look_for
    dearer = lesson("overtime", overtime_cost=[20, 30, 45, 60])
    assert (np.diff(dearer.order_sd) < 0).all() and (np.diff(dearer.forecast_age) > 0).all()

    retuned = lesson("late-data", policy="generalised")
    assert retuned.cost < lesson("late-data", lag=0).cost < lesson("late-data").cost

    plan = lesson("quick-response")
    retailers_gain = sum(plan.retailer_costs_before - plan.retailer_costs)
    assert retailers_gain > 20 * (plan.manufacturer_cost_before - plan.manufacturer_cost) > 0
    assert plan.shared_cost > plan.shared_cost_before

    assert lesson("long-run", horizon="long-run").order_up_to > lesson("long-run").order_up_to


def test_a_simulation_without_prices_shows_no_cost():
    form = {"model": "simulate", "periods": "50", "replications": "2"}
    assert 'data-output="cost"' not in explore(form, None).html
    assert 'data-output="cost"' in explore(form | {"holding_cost": "1"}, None).html


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"rhoo": "0"}, "Did you mean 'rho'?"),
        ({"lesson": "bulwhip"}, "Did you mean 'bullwhip'?"),
        ({"rho": "!!python/name:os.system x"}, "not a number"),
        ({"rho": str([0] * 200), "sigma": str([[1]] * 200)}, "40,000 points are over"),
    ],
)
def test_a_bad_address_gets_the_usual_message(settings, message):
    html = unescape(explore({"model": "two-echelon"} | settings, None).html)
    assert message in html and "data-output" not in html


def test_a_page_cannot_give_code():
    model = find_model("simulate")
    assert set(model.parameters) - set(offered(model)) == {"policy", "policy_parameters"}
    assert "unknown input" in explore({"model": "simulate", "policy": "my.py:rule"}, None).html
    assert "unknown model" in explore({"model": "examples/own_model.py:model"}, None).html


def test_the_command_and_the_python_shown_give_the_pages_result(command):
    reply = explore({"model": "min-max", "demand": "{poisson: 6}", "horizon": "long-run"}, None)
    names = {}
    exec(shown(reply, "python").removesuffix("result.plot()"), names)
    solved = json.loads(command(*shlex.split(shown(reply, "command"))[1:], "--json")[1])
    assert solved["cost"] == names["result"].cost != orderupto.min_max().cost
    assert reply.found["order_up_to"] == solved["order_up_to"]


@pytest.mark.parametrize(
    ("model", "name", "text", "message"),
    [
        ("two-echelon", "rho", "0,5", "decimal comma"),
        ("two-echelon", "gain", "2", "unstable"),
        ("two-echelon", "sigma", "true", "not a number"),
        ("lagged-demand", "overtime_cost", "1", "more than regular time"),
        ("chain", "gains", "[1, 3]", "gains.1: 3"),
        ("chain", "ar", "[0.5", "not valid YAML"),
    ],
)
def test_a_bad_input_is_named_beside_its_field(model, name, text, message):
    assert message in explore({"model": model, name: text}, None).problems[name]


def test_the_true_optimum_is_asked_for_once_for_all_gains():
    wanted = explore({"model": "lagged-demand", "gain": "0"}, None).data
    assert explore({"model": "lagged-demand", "gain": "1"}, (wanted, 450.0)).data is None
    assert explore({"model": "lagged-demand", "rho": "0"}, (wanted, 450.0)).data["rho"] == 0


def test_a_message_finds_its_cell_past_an_empty_row(chain_form):
    form = {name: text for name, text in chain_form.items() if "retailers.0" not in name}
    assert list(plan_jobs.plan(form | {"retailers.2.sd": "-1"}).problems) == ["retailers.2.sd"]
    assert list(plan_jobs.plan(form | {"production_rate": "1"}).problems) == ["production_rate"]
    assert list(plan_jobs.plan(form | {"lead_times.1.lead_time": "0.02"}).problems) == [
        "lead_times"
    ]
    assert "retailers.South.sd=+100%" in shown(plan_jobs.plan(form | {"whose": "2"}), "command")


@pytest.mark.parametrize(
    ("key", "text", "per", "value"),
    [
        ("lead_time", "7 days", "year", 7 / 365),
        ("lead_time", "2 Weeks", "week", 14 / 365),
        ("lead_time", "36h", "year", 1.5 / 365),
        ("lead_time", "1e-3", "year", 0.001),
        ("cycle_time", "1 month", "year", 1 / 12),
        ("service_level", "99.5 %", "year", 0.995),
        ("service_level", "99", "year", 0.99),
        ("demand", "6,000", "year", 6000),
        ("demand", "1 200", "month", 14400),
        ("production_rate", "700", "week", 36500),
        ("sd", "100", "month", 100 * 12**0.5),
        ("holding_cost", "1.250", "month", 1.25),
        ("setup_cost", "£1,250.50", "week", 1250.5),
    ],
)
def test_a_value_is_read_as_a_manager_types_it(key, text, per, value):
    assert plan_form.read_value(key, text, per) == pytest.approx(value, rel=1e-14)


@pytest.mark.parametrize(
    ("field", "text", "message"),
    [
        ("lead_times.0.lead_time", "7", "Lead time in row 1: '7' needs a unit"),
        ("lead_times.0.lead_time", "0.5", "as in 0.5 days or 0.5 weeks"),
        ("service_level", "0.95%", "did you mean 95%?"),
        ("lead_times.0.lead_time", "7 m", "unknown unit"),
        ("lead_times.1.lead_time", "-7 days", "Lead time in row 2: -7 days is not allowed"),
        ("retailers.0.holding_cost", "1,250", "write 1250 or 1.25"),
        ("retailers.2.demand", "6.000", "Demand of retailer 3: '6.000' can be read in two ways"),
        ("setup_cost", "0,125", "write 0.125"),
        ("service_level", "100%", "below 100%"),
        ("service_level", "5", "such as 95%"),
        ("production_rate", "9,000", "total demand, 21000 a week"),
    ],
)
def test_a_doubtful_value_is_asked_about_in_the_forms_words(chain_form, field, text, message):
    assert message in plan_jobs.plan(chain_form | {field: text, "per": "week"}).problems[field]


@pytest.mark.parametrize("name", plan_ranges.VARIED)
def test_every_input_opens_on_a_range_that_has_plans(chain_form, name):
    tight = {"production_rate": "22000", "from": "", "to": "", "points": "2", "vary": name}
    reply = plan_jobs.plan(chain_form | tight)
    assert not reply.problems and "No plan" not in reply.html and ".." in shown(reply, "command")


def test_a_range_is_typed_and_shown_in_the_forms_units(chain_form):
    typed = {"vary": "cycle_time", "from": "2 weeks", "to": "28 days", "points": "3"}
    assert '<th scope="row">21 days</th>' in plan_jobs.plan(chain_form | typed).html
    typed = {"vary": "service_level", "from": "95%", "to": "0.99"}
    assert "service_level=0.95..0.99:7" in shown(plan_jobs.plan(chain_form | typed), "command")


def test_only_the_papers_example_says_where_it_differs_from_print(chain_form):
    path = Path(__file__).parents[2] / "config/published/hsu-lee-2011.yaml"
    south, manufacturer = yaml.safe_load(path.read_bytes())["tables"][0]["rows"]["base"][5:7]
    ours = orderupto.quick_response().retailer_levels[2]
    remark = plan_jobs.plan(chain_form).html.partition("<aside")[2].partition("</aside>")[0]
    assert re.findall(r"\d,\d+", remark) == [f"{n:,.0f}" for n in (south, ours, manufacturer)]
    assert "<aside" not in plan_jobs.plan(chain_form | {"setup_cost": "201"}).html


def test_a_change_shows_each_partys_level(chain_form):
    table = plan_jobs.plan(chain_form).html.partition('aria-label="The levels"')[2]
    last_row = table.partition("</table>")[0].rpartition("<tr>")[2]
    levels = [float(each.replace(",", "")) for each in re.findall(r">([\d,.]+)</td>", last_row)]
    doubled = [
        each | {"sd": 2 * each["sd"]} for each in plan_form.MODEL.with_defaults({})["retailers"]
    ]
    plan = orderupto.quick_response(retailers=doubled)
    assert levels == pytest.approx([plan.manufacturer_level, *plan.retailer_levels], abs=0.5)


def test_an_unnamed_retailer_is_not_mistaken_for_one_named_by_its_place(chain_form):
    form = chain_form | {"retailers.0.name": "1", "retailers.1.name": "", "whose": "1"}
    assert "give this retailer a name" in plan_jobs.plan(form).problems["range"]


def test_a_bad_range_leaves_the_plan_standing(chain_form):
    reply = plan_jobs.plan(chain_form | {"to": "300"})
    assert "both ends" in reply.problems["range"] and "19,455.5" in reply.html


@pytest.mark.parametrize("name", ["007", "1e3", "null", "a: b", "Łódź #1"])
def test_a_saved_chain_loads_as_it_was_typed(chain_form, tmp_path, name):
    typed = {"retailers.0.name": name, "lead_times.3.lead_time": "1 week", "shipments": "3"}
    fields, _ = plan_jobs.load(
        plan_jobs.save(chain_form | typed, tmp_path, "chain.yaml"), None
    ).data
    expected = plan_form.paper_example() | {"shipments": "3"}
    expected["retailers"][0]["name"], expected["lead_times"][3]["lead_time"] = name, "7 days"
    assert fields == expected


def test_without_shiny_the_command_says_what_to_install(command, monkeypatch):
    monkeypatch.setitem(sys.modules, "shiny", None)
    status, printed = command("app")
    assert status == 2 and "pip install shiny" in printed


def test_a_port_in_use_is_named(command):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        status, printed = command("app", "--port", port)
    assert status == 2 and f"--port: {port} cannot be used" in printed
