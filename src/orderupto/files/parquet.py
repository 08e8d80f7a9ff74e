"""A Parquet file as a grid of cells, without ever spelling out a text in each row that has it."""

from dataclasses import replace

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from orderupto.errors import InputError
from orderupto.files.grid import STORED_NUMBER, Grid, check_size, grid_of_dictionaries

_FIXED = "FIXED_LEN_BYTE_ARRAY"
_BATCH_ROWS = 1_000_000
_UNPACKED_ALLOWANCE = 3  # a number takes 8 bytes here, and often 2 or 3 in CSV


def read_parquet(raw: bytes, limit: int) -> Grid:
    try:
        about = pq.ParquetFile(pa.BufferReader(raw))
        check_size(about.metadata.num_rows, about.metadata.num_columns)
        fields = [
            field
            for field in about.schema_arrow
            if not (field.name.startswith("__index_level_") and pa.types.is_integer(field.type))
        ]
        if nested := [field.name for field in fields if pa.types.is_nested(field.type)]:
            raise InputError(f"is not a flat table: each cell of {nested[0]!r} has several values")
        if not fields:
            raise InputError("is empty")
        columns = _read_columns(raw, about, limit)
    except (pa.ArrowException, OSError) as error:
        raise InputError(f"cannot be read as a flat Parquet table ({error})") from None
    kept = [
        column for column, field in zip(columns, about.schema_arrow, strict=True) if field in fields
    ]
    return replace(grid_of_dictionaries(kept), source="Parquet")


def _read_columns(raw: bytes, about: pq.ParquetFile, limit: int) -> list[list[pa.DictionaryArray]]:
    """Each column in pieces, of which the first is its header."""
    too_large = InputError(f"is over the limit of {limit:,} bytes when unpacked; split it")
    groups = [about.metadata.row_group(at) for at in range(about.metadata.num_row_groups)]
    chunks = [group.column(at) for group in groups for at in range(group.num_columns)]
    if sum(chunk.total_uncompressed_size for chunk in chunks) > _UNPACKED_ALLOWANCE * limit:
        raise too_large
    # Arrow can keep texts as a dictionary, unless they have a fixed length or a delta encoding.
    repeating = [
        c for c in chunks if c.physical_type == _FIXED or "DELTA_BYTE_ARRAY" in c.encodings
    ]
    spelt = repeating + [c for c in chunks if "DELTA_LENGTH_BYTE_ARRAY" in c.encodings]
    names = about.schema_arrow.names
    as_dictionary = [*{*names} - {chunk.path_in_schema for chunk in spelt}]
    longest = max((chunk.total_uncompressed_size for chunk in repeating), default=1)
    file = pq.ParquetFile(pa.BufferReader(raw), read_dictionary=as_dictionary)
    columns, size = [[pa.array([name]).dictionary_encode()] for name in names], 0
    batch_rows = min(_BATCH_ROWS, max(1024, limit // longest))
    for batch in file.iter_batches(batch_rows, use_threads=False):
        if (size := size + batch.nbytes) > _UNPACKED_ALLOWANCE * limit:
            raise too_large
        for pieces, cells in zip(columns, batch.columns, strict=True):
            pieces.append(_as_texts(cells))
    return columns


def _as_texts(cells: pa.Array) -> pa.DictionaryArray:
    if isinstance(cells.type, pa.BaseExtensionType):  # such as the periods of pandas
        cells = pa.array(pa.chunked_array([cells]).to_pandas().astype("string"))
    if not pa.types.is_dictionary(cells.type):
        is_hashable = not (pa.types.is_null(cells.type) or pa.types.is_float16(cells.type))
        cells = (cells if is_hashable else cells.cast(pa.string())).dictionary_encode()
    kind, texts = cells.type.value_type, cells.dictionary.cast(pa.string())
    if pa.types.is_floating(kind):
        texts = pc.if_else(pc.is_nan(cells.dictionary), None, texts)
    if pa.types.is_floating(kind) or pa.types.is_integer(kind) or pa.types.is_decimal(kind):
        texts = pc.binary_join_element_wise(STORED_NUMBER, texts, "")
    return pa.DictionaryArray.from_arrays(cells.indices.cast(pa.int32()), texts.fill_null(""))
