"""Read the configuration, refuse what is wrong with it, and write the plan and its cache keys."""

from collections.abc import Iterator
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from urllib.parse import unquote

from orderupto.errors import InputError, located, unknown_name
from orderupto.files.atomic import write_text
from orderupto.files.table_source import table_source
from orderupto.fingerprints import code_hashes, file_hash, fingerprint, package_hashes, source_of
from orderupto.pipeline.cache_keys import CacheKey
from orderupto.pipeline.config import Config
from orderupto.pipeline.earlier_tables import source_name
from orderupto.pipeline.plan import Plan, PlannedSweep, freeze, paper_module
from orderupto.provenance import PACKAGE
from orderupto.replication.published import Published, read_published
from orderupto.sweeps.own_code import OwnCode
from orderupto.sweeps.reading import read_sweep
from orderupto.sweeps.sweep import Sweep


def make_plan(home: Path, config: Config) -> tuple[Plan, dict[str, Sweep]]:
    """This only reads, so bad input leaves the output folder as it was."""
    if config.sweep is None:
        papers, files = _configured(home / "config", config)
    else:
        papers, files = {}, [Path(unquote(config.sweep, errors="surrogateescape"))]
    sweeps, planned = {}, {}
    for path in files:
        with closing(OwnCode(path.parent)) as code:
            source = source_name(path, home, Path(config.out))
            sweeps[path.stem] = replace(read_sweep(path, config.seed, code), source=source)
            planned[path.stem] = _planned(sweeps[path.stem], path)
    return Plan(config, papers, planned), sweeps


def with_keys(plan: Plan, pending: str) -> Plan:
    """The plan with its cache keys. `pending` names the folder for those that have changed."""
    at = plan.layout.cache_key
    keys = {
        (step, name): CacheKey.proposed(value, at("stored", step, name), at(pending, step, name))
        for step, name, value in _key_values(plan)
    }
    return replace(plan, keys=keys)


def record_plan(plan: Plan, sweeps: dict[str, Sweep]) -> None:
    layout = plan.layout
    for name, sweep in sweeps.items():
        freeze(sweep, layout.frozen_sweep(name, plan.sweeps[name].fingerprint))
    for name, paper in plan.papers.items():
        for figure in paper.figures:
            write_text(layout.caption(name, figure.name), _caption(figure.caption))
    layout.notices.unlink(missing_ok=True)
    freeze(plan, layout.plan)


def _configured(folder: Path, config: Config) -> tuple[dict[str, Published], list[Path]]:
    """The chosen papers, and the sweep files of those papers or of none."""
    files = _yaml_files(folder / "sweeps")
    published = {}
    for name, path in _yaml_files(folder / "published").items():
        published[name] = read_published(path)
        with located(path):
            for sweep in published[name].sweeps:
                if sweep not in files:
                    raise InputError(unknown_name("sweep", sweep, files))
            if source_of(paper_module(name)) is None:
                raise InputError(f"needs the module {paper_module(name)}, which is missing")
    for name in config.papers:
        if name not in ("all", *published):
            raise InputError("papers: " + unknown_name("paper", name, ["all", *published]))
    chosen = {name: published[name] for name in published if {name, "all"} & set(config.papers)}
    skipped = {sweep for paper in published.values() for sweep in paper.sweeps}
    skipped -= {sweep for paper in chosen.values() for sweep in paper.sweeps}
    return chosen, [path for name, path in files.items() if name not in skipped]


def _yaml_files(folder: Path) -> dict[str, Path]:
    files: dict[str, Path] = {}
    for path in sorted(folder.iterdir()):
        if path.suffix.lower() in (".yaml", ".yml") and not path.name.startswith("."):
            if path.stem in files:
                raise InputError(f"{path}: has the same name as {files[path.stem].name}; keep one")
            files[path.stem] = path
    return files


def _planned(sweep: Sweep, path: Path) -> PlannedSweep:
    # Asking the cluster for more memory or time must not cost the finished chunks.
    content = {key: value for key, value in sweep.content.items() if key != "resources"}
    cases = table_source(content.get("cases"))
    table = file_hash(path.parent / cases.file) if cases else None
    if sweep.code.is_used:  # in another folder the same code may read other data
        code = [sweep.source, *sorted(sweep.code.hashes.values()), *package_hashes()]
    else:
        code = [*code_hashes(*sweep.modules, "orderupto.sweeps.reading", "orderupto.sweeps.store")]
    version = fingerprint(content, table, sweep.seed, code)
    return PlannedSweep(version, sweep.size, sweep.chunks, sweep.resources, sweep.modules)


def _key_values(plan: Plan) -> Iterator[tuple[str, str, str]]:
    """Step, name and fingerprint. Each fingerprint covers those of the steps before it."""
    drawing = code_hashes("orderupto.sweeps.quick_look")
    for name, sweep in plan.sweeps.items():
        yield "sweep", name, sweep.fingerprint
        yield "quick_look", name, fingerprint(sweep.fingerprint, drawing)
    checks, figures = {}, {}
    for name, paper in plan.papers.items():
        module = paper_module(name)
        code = code_hashes(module, "orderupto.pipeline.steps.papers")
        tables = [plan.config.seed, [plan.sweeps[sweep].fingerprint for sweep in paper.sweeps]]
        inference = fingerprint(code, paper.tables) if paper.infers_inputs else ""
        checks[name] = fingerprint(code, tables, paper)
        figure_code = code_hashes(f"{module}.figures", "orderupto.pipeline.steps.papers")
        figures[name] = fingerprint(figure_code, tables, inference, paper.figures)
        yield "infer", name, inference
        yield "checks", name, checks[name]
        yield "figures", name, figures[name]
    if plan.papers:
        code = code_hashes("orderupto.pipeline.steps.report")
        sources = [*PACKAGE.glob("display/frame.*"), *PACKAGE.glob("replication/templates/*.*")]
        templates = [file_hash(path) for path in sorted(sources)]
        yield "compare", "all", fingerprint(code, checks)
        yield "report", "all", fingerprint(code, templates, checks, figures, plan.papers)


def _caption(text: str) -> str:
    """reStructuredText for `snakemake --report`, which passes it through Jinja first."""
    parts = text.strip().split("$")
    parts[0::2] = [part.replace("*", r"\*").replace("|", r"\|") for part in parts[0::2]]
    parts[1::2] = [rf"\ :math:`{part}`\ " for part in parts[1::2]]
    return "{% raw %}" + "".join(parts) + "{% endraw %}\n"
