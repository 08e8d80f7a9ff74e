"""Cache keys: files that change exactly when something that a job depends on changes.

Snakemake does not notice a change in imported code. So each job takes a cache key as input: a hash
of its settings and of every module that it can import. A key is stored only once the old outputs
are gone. Until then the job's input is a fresh copy in another folder, so that neither a dry run
nor a copy that loses the files' times can make an old result look new.
"""

from dataclasses import dataclass
from pathlib import Path

from orderupto.files.atomic import write_text


@dataclass(frozen=True)
class CacheKey:
    """`path` holds the hash of the outputs that are there, and `trigger` is the job's input."""

    value: str
    path: Path
    trigger: Path

    @classmethod
    def proposed(cls, value: str, path: Path, pending: Path) -> "CacheKey":
        if (key := cls(value, path, path)).is_stored():
            return key
        write_text(pending, value)
        return cls(value, path, pending)

    def is_stored(self) -> bool:
        return self.path.is_file() and self.path.read_text() == self.value

    def store(self) -> None:
        if not self.is_stored():
            write_text(self.path, self.value)
