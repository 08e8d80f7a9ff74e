"""What the pages' jobs make of a form, without a browser."""

import json
import re
import shlex
import socket
import sys
from html import unescape

import pytest

import orderupto
from orderupto.app import advise_form, explore_jobs, plan_form, plan_jobs
from orderupto.app.controls import EXAMPLES, all_models, offered
from orderupto.app.explore_jobs import explore, typed_inputs
from orderupto.catalogue import MODELS, find_model


@pytest.fixture(autouse=True)
def without_charts(monkeypatch):
    monkeypatch.setattr(explore_jobs, "panel_charts", lambda panels: [])
    monkeypatch.setattr(plan_jobs, "_charts", lambda answer: [])


@pytest.fixture
def chain_form():
    form = {"vary": "retailers.sd", "from": "+100%"}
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
    assert [each.name for each in models] == list(MODELS)
    for each in models:
        model = find_model(each.name)
        controls = [control for group in each.groups.values() for control in group]
        opening = typed_inputs(model, {control.name: control.text for control in controls})
        assert opening == EXAMPLES.get(each.name, {})
        for control in (control for control in controls if control.slider):
            declared, (start, stop, _) = model.parameters[control.name], control.slider
            assert declared.admits(declared.convert("", [start, stop])).all(), control
            assert start <= float(control.text or start) <= stop, control


def test_a_page_cannot_give_code():
    model = find_model("simulate")
    assert set(model.parameters) - set(offered(model)) == {"policy", "policy_parameters"}
    assert typed_inputs(model, {"policy": "mine.py:rule", "policy_parameters": "{a: 1}"}) == {}
    assert "unknown model" in explore({"model": "examples/own_model.py:model"}, None).html


def test_every_field_of_advise_is_a_flag_of_the_command(command):
    names = [*advise_form.COSTS, *advise_form.READING, "lost_sales", "count_rows", "items"]
    flags = advise_form.as_flags(dict.fromkeys(names, True))
    assert set(flags) <= set(command("advise", "--help")[1].split())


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
    typed = {"retailers.0.name": name, "lead_times.3.lead_time": "1e-05", "shipments": "3"}
    fields, _ = plan_jobs.load(
        plan_jobs.save(chain_form | typed, tmp_path, "chain.yaml"), None
    ).data
    expected = plan_form.paper_example() | {"shipments": "3"}
    expected["retailers"][0]["name"], expected["lead_times"][3]["lead_time"] = name, "1e-05"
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
