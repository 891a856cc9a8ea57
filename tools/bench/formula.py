"""Reduces a DIMACS file to what every entrant reads alike: its clauses and its shown set."""

import lzma
from dataclasses import dataclass
from enum import StrEnum
from pathlib import Path

from bench.errors import UsageError


class Rewrite(StrEnum):
    NONE = "none"
    # `c p weight L L 0` for each literal: a compiler built on a weighted counter may take the
    # labels of its leaves from the weights.
    LITERAL_WEIGHTS = "literal-weights"


@dataclass(frozen=True)
class Formula:
    variables: int
    clauses: list[str]  # one line each, with its closing 0
    shown: list[int] | None

    def dimacs(self, rewrite: Rewrite = Rewrite.NONE) -> str:
        lines = [f"p cnf {self.variables} {len(self.clauses)}"]
        if self.shown is not None:
            lines.append(" ".join(["c p show", *map(str, self.shown), "0"]))
        lines += self.clauses
        if rewrite is Rewrite.LITERAL_WEIGHTS:
            for variable in range(1, self.variables + 1):
                lines += [f"c p weight {literal} {literal} 0" for literal in (variable, -variable)]
        return "\n".join(lines) + "\n"


def read_formula(path: Path) -> Formula:
    """Reads a plain or xz-compressed CNF, and drops its weights and comments."""
    try:
        data = lzma.decompress(path.read_bytes()) if path.suffix == ".xz" else path.read_bytes()
        return parse_formula(data.decode("latin-1"))
    except (lzma.LZMAError, ValueError) as error:
        raise UsageError(f"{path}: not a DIMACS CNF file: {error}") from error


def parse_formula(text: str) -> Formula:
    variables = None
    shown: set[int] | None = None
    clauses = []
    clause: list[str] = []
    for line in text.split("\n"):
        match line.split():
            case ["%", *_]:
                break
            case ["p", "cnf" | "wcnf", count, _]:
                variables = int(count)
            case ["c", "p", "show", *words] | ["c", "ind", *words] | ["vp", *words]:
                shown = (shown or set()) | (set(map(int, words)) - {0})
            case [first, *_] if first.startswith("c") or first == "w":
                pass
            case words:
                for word in words:
                    clause.append(word)
                    if int(word) == 0:
                        clauses.append(" ".join(clause))
                        clause = []
    if variables is None:
        raise ValueError('it has no "p cnf" line')
    if clause:
        clauses.append(" ".join([*clause, "0"]))
    return Formula(variables, clauses, None if shown is None else sorted(shown))
