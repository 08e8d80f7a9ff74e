"""Cache keys, which make a job run again when its settings or any code that it imports change."""

import shutil
import uuid
from dataclasses import dataclass
from pathlib import Path

from orderupto.files.atomic import replacing, write_text


@dataclass(frozen=True)
class CacheKey:
    """`path` holds the hash of the outputs that are there, and `trigger` is the job's input."""

    value: str
    path: Path
    trigger: Path

    def set_trigger(self) -> None:
        """Make the trigger as old as the stored key if that still holds, and otherwise new."""
        if self.is_stored():
            with replacing(self.trigger) as scratch:
                shutil.copy2(self.path, scratch)
        else:  # Snakemake ignores a newer input if it has seen the same content before
            write_text(self.trigger, uuid.uuid4().hex)

    def is_stored(self) -> bool:
        return self.path.is_file() and self.path.read_text() == self.value

    def store(self) -> None:
        """Only once the old outputs are gone, or a dry run or a copy could make them look fresh."""
        if not self.is_stored():
            write_text(self.path, self.value)
