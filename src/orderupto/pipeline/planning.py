"""Read the configuration, refuse what is wrong with it, and write the plan and its cache keys."""

import re
import shutil
from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path

from orderupto.errors import InputError, located, unknown_name
from orderupto.files.atomic import write_text
from orderupto.files.table_source import table_source
from orderupto.fingerprints import code_hashes, file_hash, fingerprint, package_hashes, source_of
from orderupto.pipeline.cache_keys import CacheKey
from orderupto.pipeline.config import Config
from orderupto.pipeline.earlier_tables import keep_other_table, source_name
from orderupto.pipeline.plan import Plan, freeze, paper_module
from orderupto.provenance import PACKAGE
from orderupto.replication.own_paper import OWN_NAME, read_own_paper
from orderupto.replication.published import Published, read_published
from orderupto.sweeps.reading import read_sweep
from orderupto.sweeps.sweep import Sweep


def make_plan(home: Path, config: Config) -> Plan:
    """This only reads, so bad input leaves the output folder as it was."""
    own = None
    if config.own_paper is not None:
        if config.papers != ["all"]:
            raise InputError("--config papers=... is not allowed with --paper; give one of them")
        own = read_own_paper(Path(config.own_paper))
        papers, files = {OWN_NAME: own.published}, own.sweep_files
    elif config.sweeps is not None:
        papers, files = {}, list(_by_name(map(Path, config.sweeps)).values())
    else:
        papers, files = _configured(home / "config", config)
    sweeps = {path.stem: _planned(path, home, config) for path in files}
    with_code = [sweep for sweep in sweeps.values() if sweep.code.is_used]
    if own is None or not (with_code or own.code.is_used):
        return Plan(config, papers, sweeps, own)
    code_files = [file for sweep in with_code for file in sweep.code.hashes]
    data = fingerprint(own.data_versions(Path(config.out), code_files))
    for sweep in with_code:
        sweeps[sweep.name] = replace(sweep, fingerprint=fingerprint(sweep.fingerprint, data))
    return Plan(config, papers, sweeps, own, data)


def with_keys(plan: Plan, cores: int = 1) -> Plan:
    """The plan with its cache keys, and with a user's sweeps split among the cores."""
    at, keys, sweeps = plan.layout.cache_key, {}, dict(plan.sweeps)
    for step, name, value in _key_values(plan):
        keys[step, name] = CacheKey(value, at("stored", step, name), at("inputs", step, name))
        keys[step, name].set_trigger()
    for name in plan.sweeps if plan.own_paper else plan.own_sweeps:
        sweeps[name] = sweep = sweeps[name].split_for(cores)
        is_done = keys["sweep", name].is_stored() and plan.layout.sweep(name).exists()
        # Finished work keeps its chunk size, however many cores there are now.
        for folder in plan.layout.chunks(name).glob(f"{sweep.fingerprint}-*"):
            if is_done or any(folder.glob("*.parquet")):
                sweeps[name] = replace(sweep, chunk_size=int(folder.name.partition("-")[2]))
    return replace(plan, keys=keys, sweeps=sweeps)


def record_plan(plan: Plan) -> None:
    """Jobs on a cluster read this plan, and not files that may be edited while they queue."""
    for name, paper in plan.papers.items():
        for figure in paper.figures:
            caption = (_literal_caption if plan.own_paper else _caption)(figure.caption)
            write_text(plan.layout.caption(name, figure.name), caption)
    shutil.rmtree(plan.layout.outcomes, ignore_errors=True)
    freeze(plan, plan.layout.plan)


def clear_stale(plan: Plan, keys: set[CacheKey], outputs: set[Path]) -> list[str]:
    """Remove what the jobs of these keys will replace, store the keys, and return notices."""
    layout, notices = plan.layout, []
    for name, sweep in plan.sweeps.items():
        if (key := plan.keys["sweep", name]) in keys:
            notices += [keep_other_table(sweep, layout), sweep.notice]
            table = layout.sweep(name)
            if not key.is_stored():  # even if a user's rule has moved the output
                outputs.add(table)
            write_text((current := layout.chunks(name) / sweep.version) / "current", "")
            for version in set(current.parent.iterdir()) - {current}:
                shutil.rmtree(version, ignore_errors=True)
            outputs |= {*current.glob(".*.partial"), *table.parent.glob(".*.partial")}
    for output in outputs:
        output.unlink(missing_ok=True)
    for key in keys:
        key.store()
    return list(filter(None, notices))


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
    files = sorted(folder.glob("[!.]*"))
    return _by_name(path for path in files if path.suffix.lower() in (".yaml", ".yml"))


def _by_name(paths: Iterable[Path]) -> dict[str, Path]:
    files: dict[str, Path] = {}
    for path in paths:
        if files.setdefault(path.stem, path) != path:
            raise InputError(f"{path}: has the same name as {files[path.stem]}; rename one")
    return files


def _planned(path: Path, home: Path, config: Config) -> Sweep:
    sweep, source = read_sweep(path, config.seed), source_name(path, home, Path(config.out))
    sweep.code.close()
    # Asking the cluster for more memory or time must not cost the finished chunks.
    content = {key: value for key, value in sweep.content.items() if key != "resources"}
    cases = table_source(content.get("cases"))
    table = file_hash(path.parent / cases.file) if cases else None
    if sweep.code.is_used:  # in another folder the same code may read other data
        code = [source, *sorted(sweep.code.hashes.values()), *package_hashes()]
    else:
        code = [*code_hashes(*sweep.modules, "orderupto.sweeps.reading", "orderupto.sweeps.store")]
    return replace(sweep, source=source, fingerprint=fingerprint(content, table, sweep.seed, code))


def _key_values(plan: Plan) -> Iterator[tuple[str, str, str]]:
    """Step, name and fingerprint. Each fingerprint covers those of the steps before it."""
    drawing = code_hashes("orderupto.sweeps.quick_look")
    for name, sweep in plan.sweeps.items():
        yield "sweep", name, sweep.fingerprint
        yield "quick_look", name, fingerprint(sweep.fingerprint, drawing)
    checks, figures = {}, {}
    for name, paper in plan.papers.items():
        code, figure_code = _code_versions(plan, name)
        tables = [plan.config.seed, [plan.sweeps[sweep].fingerprint for sweep in paper.sweeps]]
        inference = fingerprint(code, paper.infer, paper.tables) if paper.infers_inputs else ""
        checks[name] = fingerprint(code, tables, paper)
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


def _code_versions(plan: Plan, paper: str) -> tuple[list[str], list[str]]:
    """Of what checks a paper, and of what draws its figures."""
    steps, module, own = "orderupto.pipeline.steps.papers", paper_module(paper), plan.own_paper
    if own is None:
        checking, drawing = plan.papers[paper].modules(module)
        return code_hashes(*checking, steps), code_hashes(*drawing, steps)
    files = sorted((path.name, version) for path, version in own.code.hashes.items())
    code = [fingerprint(files), plan.data_version, *package_hashes()]
    return code, code


def _literal_caption(text: str) -> str:
    """With every sign escaped, neither Jinja nor reStructuredText finds markup in it."""
    return re.sub(r"[^\w\s]|_", r"\\\g<0>", " ".join(text.split())) + "\n"


def _caption(text: str) -> str:
    """reStructuredText for `snakemake --report`, which passes it through Jinja first."""
    parts = text.strip().split("$")
    parts[0::2] = [part.replace("*", r"\*").replace("|", r"\|") for part in parts[0::2]]
    parts[1::2] = [rf"\ :math:`{part}`\ " for part in parts[1::2]]
    return "{% raw %}" + "".join(parts) + "{% endraw %}\n"
