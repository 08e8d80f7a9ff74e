"""The docs are run, and the generated ones are held to their sources."""

import doctest
import os
import re
import shlex
import shutil
import tomllib
from contextlib import closing
from pathlib import Path

import pytest
import yaml
from packaging.requirements import Requirement

from docs.generate import generated_files
from orderupto.sweeps.own_code import OwnCode
from orderupto.sweeps.reading import read_sweep
from tests.checkout import ORDERUPTO, PROJECT, Checkout, run

PAGES = [*PROJECT.glob("*.md"), *PROJECT.glob("docs/*.md"), PROJECT / "config/README.md"]


def text_of(page):
    return (PROJECT / page).read_text(encoding="utf-8")


def blocks(page):
    """The file that the text before a block says to save it as, its language, and its content."""
    return re.findall(r"(?:as `(\S+)`:\n\n)?^```(\w+)\n(.*?)^```", text_of(page), re.M | re.S)


def squeezed(text):
    return " ".join(text.split())


@pytest.mark.workflow
@pytest.mark.parametrize("page", ["README.md", "docs/tutorial.md"])
def test_commands_and_snippets_print_what_is_shown(page, tmp_path, monkeypatch):
    shutil.copytree(PROJECT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    names, commands, runner = {}, 0, doctest.DocTestRunner(verbose=False)
    for file, language, content in blocks(page):
        if file:
            Path(file).write_text(content, encoding="utf-8")
        elif language == "pycon":
            snippet = doctest.DocTestParser().get_doctest(content, names, page, page, 0)
            assert runner.run(snippet, clear_globs=False).failed == 0
            names = snippet.globs
        elif language == "console":
            for session in content.split("$ orderupto ")[1:]:
                typed, *shown = session.splitlines()
                finished = run([*ORDERUPTO, *shlex.split(typed)], tmp_path)
                assert finished.returncode == 0, finished.stdout
                assert all(squeezed(line) in squeezed(finished.stdout) for line in shown), typed
                commands += 1
    assert commands >= 4 and runner.tries >= 3


@pytest.mark.parametrize("page", ["docs/simulation.md", "docs/what-if.md", "docs/ordering.md"])
def test_python_examples_run(page, tmp_path, monkeypatch):
    shutil.copytree(PROJECT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    (example,) = [content for _, language, content in blocks(page) if language == "python"]
    exec(example, {})


def test_the_example_sweep_files_have_the_points_that_they_describe(tmp_path):
    sizes = []
    for _, language, content in blocks("docs/sweeps.md"):
        if language == "yaml":
            (tmp_path / "example.yaml").write_text(content, encoding="utf-8")
            sizes.append(read_sweep(tmp_path / "example.yaml", 1).size)
    assert sizes == [57, 6, 256, 3]


def test_the_example_sweeps_of_own_code_are_sound():
    files = [PROJECT / "examples" / f"own-{kind}.yaml" for kind in ("model", "policy")]
    for file, size in zip(files, (60, 15), strict=True):
        with closing(OwnCode(file.parent)) as code:
            assert read_sweep(file, 1, code).size == size


def test_the_page_on_own_code_runs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    runner = doctest.DocTestRunner(verbose=False, optionflags=doctest.NORMALIZE_WHITESPACE)
    for file, language, content in blocks("docs/own-code.md"):
        if file:
            Path(file).write_text(content, encoding="utf-8")
        elif language == "pycon":
            runner.run(doctest.DocTestParser().get_doctest(content, {}, "own code", None, 0))
    assert runner.tries and not runner.failures


@pytest.mark.workflow
def test_the_example_model_needs_one_module_and_one_line(tmp_path):
    checkout = Checkout.copy_of_project(tmp_path)
    (file, _, module), (_, _, line) = blocks("docs/extending.md")[-2:]
    (tmp_path / file).write_text(module, encoding="utf-8")
    checkout.edit("src/orderupto/catalogue.py", "MODELS = {\n", "MODELS = {\n" + line)
    environment = os.environ | {"PYTHONPATH": str(tmp_path / "src")}
    solved = run([*ORDERUPTO, "solve", "lot-size", "demand=400"], tmp_path, env=environment)
    assert "quantity 80 " in squeezed(solved.stdout)


@pytest.mark.workflow
def test_the_drawn_dag_is_the_workflows(tmp_path):
    checkout = Checkout.copy_of_project(tmp_path)
    chunked = "model: two-echelon\nvary: {rho: [0, 0.5]}\nchunk_size: 1"
    (tmp_path / "config/sweeps/own.yaml").write_text(chunked)
    graph = checkout.snakemake("--rulegraph").stdout
    rules = dict(re.findall(r'(\d+)\[label = "(figures|\w+)', graph))
    edges = {(rules[a], rules[b]) for a, b in re.findall(r"(\d+) -> (\d+)", graph)}
    drawn = set(re.findall(r"(\w+) --> (\w+)", text_of("docs/architecture.md")))
    assert drawn == {edge for edge in edges if edge[1] != "all"}


def test_generated_files_are_up_to_date():
    for file, text in generated_files().items():
        assert text_of(file) == text, f"{file} is stale: run `make reference`"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(PROJECT)))
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!https:)([^)#]*)#?([^)]*)\)", text_of(page)):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", text_of(path), re.M)
            assert anchor in [heading.lower().replace(" ", "-") for heading in headings]


def test_the_environments_agree_with_pyproject():
    project = tomllib.loads(text_of("pyproject.toml"))["project"]
    conda = yaml.safe_load(text_of("environment.yml"))["dependencies"]
    assert f"python{project['requires-python']}" in conda
    assert conda[-1] == {"pip": ["--requirement requirements.txt", "--editable ."]}
    assert yaml.safe_load(text_of("CITATION.cff"))["version"] == project["version"]
    wanted = {
        "requirements.txt": project["dependencies"],
        "requirements-dev.txt": project["optional-dependencies"]["dev"],
    }
    for file, requirements in wanted.items():
        pins = dict(re.findall(r"^([\w.-]+)==(\S+)", text_of(file), re.M))
        assert "://" not in text_of(file)
        for requirement in map(Requirement, requirements):
            assert pins[requirement.name] in requirement.specifier
