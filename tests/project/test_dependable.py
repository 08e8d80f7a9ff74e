"""What a program that depends on the package sees: types, docstrings and compiled code."""

import collections
import inspect
import os
import re
import sys

import numpy as np
import pytest
from numpydoc.docscrape import NumpyDocString

import orderupto
from tests.checkout import PROJECT, Checkout, run

FUNCTIONS = [name for name in orderupto.__all__ if inspect.isfunction(getattr(orderupto, name))]
USERS_PROGRAM = """\
import numpy as np
import orderupto
gain: float = round(orderupto.two_echelon(rho=0.7).gain, 5)
orderupto.two_echelon(rho=[0, 0.7], lead_time_1=np.arange(1, 3)).cost.round(3)
orderupto.simulate(demand={"poisson": 5}, lost_sales=True).interval("cost").low
orderupto.what_if("chain.yaml").outcomes[0].change.name
orderupto.two_echelom()
orderupto.two_echelon(roh=0.7)
orderupto.two_echelon().nonsense
orderupto.two_echelon(rho="x")
orderupto.advise("sales.csv").terms.nonsense
"""


@pytest.mark.workflow
def test_mypy_passes_right_calls_and_refuses_each_mistake(tmp_path):
    (tmp_path / "mine.py").write_text(USERS_PROGRAM)
    unread = ",".join(f"{name}.*" for name in ("matplotlib", "numba", "pydantic", "rich", "jinja2"))
    (tmp_path / "mypy.ini").write_text(f"[mypy]\n[mypy-{unread}]\nfollow_imports = skip\n")  # slow
    checked = run([sys.executable, "-m", "mypy", "mine.py"], tmp_path).stdout
    assert re.findall(r"^mine.py:(\d+): error", checked, re.M) == ["7", "8", "9", "10", "11"], (
        checked
    )


@pytest.mark.parametrize("name", FUNCTIONS)
def test_docstrings_are_in_numpy_style_and_name_every_argument(name):
    function = getattr(orderupto, name)
    parsed = NumpyDocString(inspect.getdoc(function))
    documented = [part for each in parsed["Parameters"] for part in each.name.split(", ")]
    assert sorted(documented) == sorted(inspect.signature(function).parameters)
    assert parsed["Returns"] and parsed["Examples"]


def test_a_class_name_is_used_once():
    sources = [path.read_text(encoding="utf-8") for path in PROJECT.glob("src/**/*.py")]
    names = collections.Counter(re.findall(r"^class (\w+)", "\n".join(sources), re.M))
    assert [name for name, count in names.items() if count > 1] == []


@pytest.mark.workflow
def test_an_edit_in_another_file_leaves_no_stale_compiled_code(tmp_path):
    checkout = Checkout.copy_of_project(tmp_path)
    package = tmp_path / "src/orderupto"
    (package / "constant.py").write_text("VALUE = 1\n")
    (package / "loop.py").write_text(
        "from orderupto.compiling import compiled\nfrom orderupto.constant import VALUE\n"
        "@compiled\ndef value():\n    return VALUE\n"
    )
    script = "from orderupto.loop import value; print(value(), len(value.stats.cache_hits))"
    command = [sys.executable, "-c", script]
    environment = os.environ | {"PYTHONPATH": str(package.parent)}
    printed = [run(command, tmp_path, env=environment).stdout for _ in range(2)]
    checkout.edit(package / "constant.py", "1", "22")
    printed.append(run(command, tmp_path, env=environment).stdout)
    assert printed == ["1 0\n", "1 1\n", "22 0\n"]


@pytest.mark.parametrize(
    "inputs",
    [
        {"rho": np.zeros((10**6, 1)), "sigma": np.ones(10**6)},
        {"rho": np.broadcast_to(0.5, 10**12)},
        {"lead_time_1": range(1, 10**12)},
    ],
)
def test_too_many_points_are_refused_before_they_are_allocated(inputs):
    with pytest.raises(orderupto.InputError, match="points are over the limit"):
        orderupto.two_echelon(**inputs)
