"""One row for each run, and the TSV file that holds them."""

import csv
from dataclasses import asdict, dataclass, fields
from enum import StrEnum
from pathlib import Path
from typing import TextIO

from bench.errors import UsageError
from bench.tsv import read_tsv


class Status(StrEnum):
    SOLVED = "solved"
    TIMEOUT = "timeout"
    MEMOUT = "memout"
    FAILED = "failed"
    WRONG = "wrong"


class Role(StrEnum):
    PRODUCT = "product"
    PEER = "peer"


@dataclass(frozen=True)
class Result:
    instance: str
    task: str
    entrant: str
    role: Role
    status: Status
    timeout: float
    cpu_seconds: float
    wall_seconds: float
    megabytes: float | None = None
    size: int | None = None
    note: str = ""
    count: str = ""  # empty where the answer was not looked at
    expected: str = ""  # empty where the answer is not known

    @property
    def solved(self) -> bool:
        return self.status is Status.SOLVED


COLUMNS = [field.name for field in fields(Result)]


class ResultWriter:
    """Writes each row at once, so that an interrupted race keeps what it has measured."""

    def __init__(self, file: TextIO):
        self.file = file
        self.writer = csv.DictWriter(file, COLUMNS, delimiter="\t", lineterminator="\n")
        self.writer.writeheader()

    def write(self, result: Result) -> None:
        row = asdict(result)
        self.writer.writerow(
            {k: round(v, 6) if isinstance(v, float) else v for k, v in row.items()}
        )
        self.file.flush()


def read_results(path: Path) -> list[Result]:
    results = []
    for line, row in enumerate(read_tsv(path, COLUMNS), start=2):
        try:
            results.append(parse_result(row))
        except ValueError as error:
            raise UsageError(f"{path}:{line}: {error}") from error
    return results


def parse_result(row: dict[str, str]) -> Result:
    return Result(
        instance=row["instance"],
        task=row["task"],
        entrant=row["entrant"],
        role=Role(row["role"]),
        status=Status(row["status"]),
        timeout=float(row["timeout"]),
        cpu_seconds=float(row["cpu_seconds"]),
        wall_seconds=float(row["wall_seconds"]),
        megabytes=float(row["megabytes"]) if row["megabytes"] else None,
        size=int(row["size"]) if row["size"] else None,
        note=row["note"],
        count=row["count"],
        expected=row["expected"],
    )
