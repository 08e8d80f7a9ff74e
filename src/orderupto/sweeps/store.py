"""Write a sweep's points to Parquet and merge its chunks, a batch at a time."""

import json
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq

from orderupto.provenance import package_versions
from orderupto.sweeps import grid
from orderupto.sweeps.columns import schema_of, to_table
from orderupto.sweeps.evaluate import evaluate
from orderupto.sweeps.sweep import Sweep

FORMAT_VERSION = 1
METADATA_KEY = b"orderupto"


def write_points(sweep: Sweep, points: range, path: Path) -> None:
    schema, outputs = schema_of(sweep), list(sweep.model.outputs)
    _write(sweep, (to_table(batch, schema, outputs) for batch in evaluate(sweep, points)), path)


def merge_chunks(sweep: Sweep, chunks: Sequence[Path], path: Path) -> None:
    _write(sweep, (table for chunk in chunks for table in row_groups(chunk)), path)


def row_groups(path: Path, columns: Sequence[str] | None = None) -> Iterator[pa.Table]:
    """A file in the batches that it was written in. `iter_batches` would read ahead, unbounded."""
    with pq.ParquetFile(path) as file:
        for index in range(file.num_row_groups):
            yield file.read_row_group(index, columns=columns)


def _write(sweep: Sweep, tables: Iterable[pa.Table], path: Path) -> None:
    metadata = {
        "format_version": FORMAT_VERSION,
        "name": sweep.name,
        "sweep": sweep.content,
        "varied": list(grid.sample_values(sweep.factors)),
        "seed": sweep.seed,
        "versions": package_versions(),
    }
    schema = schema_of(sweep).with_metadata({METADATA_KEY: json.dumps(metadata)})
    # Inputs repeat and outputs do not; a dictionary for outputs only costs time.
    repeating = [name for name in schema.names if name not in sweep.model.outputs]
    with pq.ParquetWriter(path, schema, use_dictionary=repeating) as writer:
        for table in tables:
            writer.write_table(table.cast(schema))
