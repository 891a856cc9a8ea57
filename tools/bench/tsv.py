"""Reads tab-separated tables."""

import csv
import sys
from collections.abc import Sequence
from pathlib import Path

from bench.errors import UsageError


def read_tsv(path: Path, columns: Sequence[str]) -> list[dict[str, str]]:
    """The rows of a table whose header has at least `columns`."""
    csv.field_size_limit(sys.maxsize)  # an exact count can have any number of digits
    # A spreadsheet may add a byte-order mark, and a file name need not be UTF-8.
    with path.open(newline="", encoding="utf-8-sig", errors="surrogateescape") as file:
        reader = csv.DictReader(file, delimiter="\t", restval="")
        if missing := [column for column in columns if column not in (reader.fieldnames or [])]:
            raise UsageError(f"{path}: the header lacks the columns {', '.join(missing)}")
        return list(reader)
