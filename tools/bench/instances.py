"""Chooses the instances of a race, and looks up their known counts."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from bench.errors import UsageError
from bench.tsv import read_tsv


@dataclass(frozen=True)
class Instance:
    name: str
    path: Path
    expected: str = ""  # the unweighted count, over the shown set if there is one


def find_instances(
    folder: Path,
    answers: Path | None = None,
    sets: Sequence[str] = (),
    pattern: re.Pattern[str] | None = None,
) -> list[Instance]:
    """The .cnf and .cnf.xz files under `folder` that are in `sets` and match `pattern`."""
    if sets and not answers:
        raise UsageError("--set needs --answers, whose column `set` it selects by")
    rows = {row["file"]: row for row in read_tsv(answers, ["file"])} if answers else {}
    if unknown := set(sets) - {row.get("set") for row in rows.values()}:
        raise UsageError(f"{answers}: no row is in the set {', '.join(sorted(unknown))}")

    instances = []
    for path in sorted([*folder.rglob("*.cnf"), *folder.rglob("*.cnf.xz")]):
        name = path.relative_to(folder).as_posix()
        row = row_of(path, rows)
        if (not sets or row.get("set") in sets) and (not pattern or pattern.search(name)):
            instances.append(Instance(name, path, unweighted_count(row)))
    if not instances:
        raise UsageError(f"{folder}: no .cnf or .cnf.xz file is selected")
    return instances


def row_of(path: Path, rows: dict[str, dict[str, str]]) -> dict[str, str]:
    """The row that names the longest tail of `path`, so a table may start at any folder."""
    parts = path.absolute().parts
    tails = ("/".join(parts[start:]) for start in range(1, len(parts)))
    return next((rows[tail] for tail in tails if tail in rows), {})


def unweighted_count(row: dict[str, str]) -> str:
    match row.get("type"):
        case "pmc":
            return row.get("answer", "")
        case "pwmc":
            return ""
        case _:
            return row.get("models", "")
