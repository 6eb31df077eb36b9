"""The size and exact answer of each public case. The solver never reads this."""

from __future__ import annotations

import os
from pathlib import Path
from typing import NamedTuple

from gmpy2 import mpq

import exactlp

_ENDINGS = (".mps.gz", ".mps", ".mps.bz2", ".mps.xz")


class Case(NamedTuple):
    group: str
    name: str
    rows: int
    columns: int
    nonzeros: int
    slow: bool  # exact SoPlex needs over a second
    status: str
    objective: str

    def find(self, folder: Path) -> Path | None:
        """FOLDER/GROUP/NAME.mps, or FOLDER/NAME.mps; either may be compressed."""
        places = [folder / self.group]
        # One name, greenbea, is in two groups. Outside their folders it is the feasible one.
        if self.group != "infeasible" or self.name != "greenbea" or folder.name == self.group:
            places.append(folder)
        if folder.name == "infeasible" != self.group:
            return None
        paths = (place / (self.name + ending) for place in places for ending in _ENDINGS)
        return next((path for path in paths if path.is_file()), None)

    def agrees(self, result: exactlp.Result) -> bool:
        if self.status == "unknown":
            return result.certificate is not None
        if result.status != self.status:
            return False
        return result.objective is None or bool(mpq(result.objective) == mpq(self.objective))


def cases(*groups: str) -> list[Case]:
    """The cases of these groups, or all."""
    found = []
    for line in Path(__file__).with_name("manifest.tsv").read_text().splitlines()[1:]:
        path, rows, columns, nonzeros, slow, status, objective = line.split("\t")
        group, name = path.partition(".mps")[0].split("/")
        sizes = int(rows), int(columns), int(nonzeros)
        found.append(Case(group, name, *sizes, slow == "yes", status, objective))
    return [case for case in found if not groups or case.group in groups]


def present(folder: Path, *groups: str) -> list[tuple[Case, Path]]:
    return [(case, path) for case in cases(*groups) if (path := case.find(folder))]


def default_folder() -> Path:
    beside = Path(__file__).resolve().parents[2] / "shared" / "lp"
    return Path(os.environ.get("EXACTLP_CASES") or beside)
