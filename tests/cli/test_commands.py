import json
import re
import sys

import pytest
import yaml

import orderupto
from orderupto.catalogue import MODELS, find_model
from orderupto.cli.models import solve
from tests.checkout import PROJECT, run

COMMANDS = ("reproduce", "models", "solve", "sweep", "what-if", "advise")


@pytest.mark.parametrize("name", COMMANDS)
def test_help_gives_an_example_of_each_command(command, name):
    for status, text in (command(name, "--help"), command("--help")):
        assert status == 0 and f"  orderupto {name}" in text.partition("Example")[2]


def test_help_and_import_load_nothing_heavy():
    heavy = {"matplotlib", "numba", "snakemake", "numpy", "pandas", "pydantic"}
    script = f"import orderupto.cli.main, sys; print(sorted({heavy} & set(sys.modules)))"
    assert run([sys.executable, "-c", script], PROJECT).stdout == "[]\n"


@pytest.mark.parametrize("model", MODELS)
def test_every_model_is_described_and_solves_to_strict_json(command, model):
    declaration = find_model(model)
    assert model in command("models")[1]
    assert all(name in command("models", model)[1] for name in list(declaration.parameters)[:3])
    assert command("solve", model)[0] == 0
    status, text = command("solve", model, "--json")
    printed = json.loads(text, parse_constant=pytest.fail)
    assert status == 0 and set(declaration.parameters) < set(printed)


def test_values_come_from_a_file_and_are_overridden_on_the_line(command, tmp_path):
    (tmp_path / "in.yaml").write_text("rho: 0.1\nsigma: 1e-3\n", encoding="utf-16")
    _, text = command(
        "solve", "two-echelon", tmp_path / "in.yaml", "rho=[0, 0.7]", "gain=1", "--json"
    )
    assert json.loads(text)["cost"] == pytest.approx([2.828e-3, 5.321e-3], abs=5e-7)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("two-echelon rho=1", "rho: 1 is not allowed; it must be a number above -1 and below 1"),
        ("two-echelon gain=2", "gain: 2 is not allowed"),
        ("two-echelon lead_time_1=1.5", "lead_time_1: 1.5 is not allowed; it must be a whole"),
        ("two-echelon lead_time_1=1e9", "at most 10000"),
        ("two-echelon rho=.nan", "rho: nan is not allowed"),
        ("two-echelon gain=NaN", "gain: nan is not allowed"),
        ("two-echelon sigma=inf", "sigma: inf is not allowed"),
        ("two-echelon rho=0,5", "decimal comma"),
        ("two-echelon rho=", "rho: an empty value is not a number"),
        ("two-echelon rho=[0.1,0.2] sigma=[1,2,3]", "do not broadcast"),
        ("two-echelon roh=0.5", "Did you mean 'rho'"),
        ("two-echelon rho=0.1 rho=0.2", "given twice"),
        ("two-echelon missing.yaml", "missing.yaml: cannot be read"),
        ("two-echlon", "Did you mean 'two-echelon'"),
        ("lagged-demand overtime_cost=20", "overtime_cost = 20 and regular_cost = 25"),
        ("lagged-demand policy=hd gain=1", "give one or the other"),
        ("smoothed-forecast adjustment_time=0.5", "unstable"),
        ("quick-response production_rate=100", "production_rate"),
    ],
)
def test_bad_input_gets_one_message_and_status_2(command, arguments, message):
    status, text = command("solve", *arguments.split())
    assert (status, text.count("\n")) == (2, 1) and message in text


def test_a_bad_value_in_a_file_names_the_file(command, tmp_path):
    (tmp_path / "in.yaml").write_text("rho: 3")
    assert (
        "in.yaml: rho: 3 is not allowed" in command("solve", "two-echelon", tmp_path / "in.yaml")[1]
    )


def test_a_bad_sweep_file_writes_nothing(command, tmp_path):
    (tmp_path / "bad.yaml").write_text("model: two-echelon\nvary: {rho: []}")
    assert command("sweep", tmp_path / "bad.yaml", "--out", tmp_path / "out")[0] == 2
    assert not (tmp_path / "out").exists()


def test_scenarios_are_labelled(command):
    arguments = ("solve", "two-echelon", "rho=[0, 0.7]", "gain=1")
    text = " ".join(command(*arguments)[1].split())
    assert "2 scenarios" in text and "Output rho=0 rho=0.7 " in text
    assert re.search(r"cost 2\.828\d* 5\.32\d* ", text)  # Table 1
    assert json.loads(command(*arguments, "--json")[1])["scenarios"] == [{"rho": 0}, {"rho": 0.7}]


def test_an_own_model_and_policy_are_solved(command, monkeypatch):
    monkeypatch.chdir(PROJECT / "examples")
    _, text = command("solve", "own_model.py:lot_size", "demand=400", "--json")
    assert json.loads(text)["quantity"] == 80
    own = ["policy=own_policy.py:smoothed", "policy_parameters.gain=1", "warm_up=20", "periods=200"]
    _, text = command("solve", "simulate", "lead_times=[2]", *own, "--json")
    assert json.loads(text)["bullwhip"] == pytest.approx([1 + 4 / 8 + 8 / 64], rel=0.02)


def test_a_failing_own_model_shows_its_own_traceback(command, tmp_path):
    (tmp_path / "mine.py").write_text("def cost(x=0):\n    return {'y': 1 / x}\n")
    status, text = command("solve", f"{tmp_path}/mine.py:cost")
    assert status == 1 and 'mine.py", line 2, in cost' in text and text.count("File ") == 1


def test_what_an_own_model_prints_stays_out_of_the_json(tmp_path, capsys):
    (tmp_path / "mine.py").write_text("print('loaded')\ndef cost(): return {'y': print(1) or 2}")
    solve(f"{tmp_path}/mine.py:cost", as_json=True)
    printed = capsys.readouterr()
    assert json.loads(printed.out)["y"] == 2 and printed.err == "loaded\n1\n"


def test_the_version_is_the_same_everywhere(command):
    cited = yaml.safe_load((PROJECT / "CITATION.cff").read_text(encoding="utf-8"))["version"]
    assert command("--version") == (0, f"orderupto {cited}\n")
    assert orderupto.__version__ == cited
