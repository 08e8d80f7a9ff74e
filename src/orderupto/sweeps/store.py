"""Write a sweep's points to Parquet and merge its chunks, a batch at a time."""

import json
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from itertools import groupby
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

from orderupto.provenance import package_versions
from orderupto.sweeps.columns import as_json, common_schema, input_types, to_table, with_schema
from orderupto.sweeps.evaluate import Batch, evaluate
from orderupto.sweeps.own_model import STATUS
from orderupto.sweeps.summary import SUMMARY_KEY, Summary, summarise
from orderupto.sweeps.sweep import Sweep

FORMAT_VERSION = 1
METADATA_KEY = b"orderupto"


def write_points(sweep: Sweep, points: range, path: Path) -> None:
    """A Parquet file has one schema, so a batch that brings a new column starts a new part."""
    parts: list[Path] = []
    inputs = [name for name in input_types(sweep) if name not in sweep.model.outputs]
    with ExitStack() as scratch_files:
        for schema, results in groupby(tables(sweep, points), key=lambda pair: pair[0].schema):
            parts.append(path.with_name(f".{path.name}.{len(parts)}.partial"))
            scratch_files.callback(parts[-1].unlink, missing_ok=True)
            summarised = ((table, batch.summary) for table, batch in results)
            _write(sweep, inputs, schema, summarised, parts[-1])
        if len(parts) == 1:
            parts[0].replace(path)
        else:
            merge_chunks(sweep, parts, path)


def tables(sweep: Sweep, points: range) -> Iterator[tuple[pa.Table, Batch]]:
    """Each batch as a table, which has every column of the tables before it."""
    types, model, schema = input_types(sweep), sweep.model, pa.schema([])
    for batch in evaluate(sweep, points):
        table = to_table(batch, types, model)
        if table.schema != schema:
            schema = common_schema([schema, table.schema])
        yield with_schema(table, schema), batch


def merge_chunks(sweep: Sweep, chunks: Sequence[Path], path: Path) -> None:
    """This does not load the model, so a user's code runs only in the jobs that compute."""

    def results() -> Iterator[tuple[pa.Table, Summary]]:
        for chunk in chunks:
            for index, table in enumerate(row_groups(chunk)):
                yield table, Summary() if index else summarise(chunk)

    schema = common_schema(map(pq.read_schema, chunks))
    _write(sweep, read_metadata(chunks[0])["inputs"], schema, results(), path)


def row_groups(path: Path, columns: Sequence[str] | None = None) -> Iterator[pa.Table]:
    """A file in the batches that it was written in. `iter_batches` would read ahead, unbounded."""
    with pq.ParquetFile(path) as file:
        for index in range(file.num_row_groups):
            yield file.read_row_group(index, columns=columns)


def read_metadata(path: Path) -> dict[str, Any]:
    return dict(json.loads(pq.read_metadata(path).metadata[METADATA_KEY]))


def _write(
    sweep: Sweep,
    inputs: list[str],
    schema: pa.Schema,
    results: Iterable[tuple[pa.Table, Summary]],
    path: Path,
) -> None:
    metadata = {
        "format_version": FORMAT_VERSION,
        "name": sweep.name,
        "source": sweep.source,
        "sweep": sweep.content,
        "varied": list(sweep.sample_values()),
        "inputs": inputs,
        "seed": sweep.seed,
        "versions": package_versions(),
    }
    schema, summary = schema.with_metadata({METADATA_KEY: as_json(metadata)}), Summary()
    # Inputs repeat and outputs do not; a dictionary for outputs only costs time.
    with (
        pq.ParquetWriter(path, schema, use_dictionary=[*inputs, STATUS]) as writer,
        ThreadPoolExecutor(1) as background,  # writes one batch while the next is made
    ):
        writing = background.submit(lambda: None)
        for table, part in results:
            writing.result()
            writing = background.submit(writer.write_table, with_schema(table, schema))
            summary.add(part)
        writing.result()
        writer.add_key_value_metadata({SUMMARY_KEY: summary.to_json()})
