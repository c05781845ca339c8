"""Gather NIST's ITS-90 thermocouple tables into the one file that the tests read.

    python scripts/its90_tables.py FOLDER

FOLDER holds type_b.tab to type_t.tab, from NIST's ITS-90 Thermocouple Database (SRD 60).
Writes tests/fixtures/reference/its-90.txt.
"""

import re
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
HEADING = """\
# NIST ITS-90 Thermocouple Database (SRD 60), cold junction at 0 °C.
# Each line: type, first temperature and step in °C, then microvolts.
"""


def microvolts(table: str) -> dict[int, int]:
    """By temperature. Below zero, a table's columns count downward."""
    entries: dict[int, int] = {}
    step = 1
    for line in table.split("*")[0].splitlines():
        cells = line.split()
        if cells[:1] == ["°C"]:
            step = int(cells[2])
        elif cells and re.fullmatch(r"-?\d+", cells[0]):
            for column, millivolts in enumerate(cells[1:]):
                entries[int(cells[0]) + step * column] = round(1000 * float(millivolts))
    return entries


def main() -> None:
    lines = []
    for letter in "BEJKNRST":
        path = Path(sys.argv[1]) / f"type_{letter.lower()}.tab"
        entries = microvolts(path.read_text(encoding="latin-1"))
        values = (entries[t] for t in range(min(entries), max(entries) + 1))
        lines.append(f"{letter} {min(entries)} 1 {' '.join(map(str, values))}\n")
    (ROOT / "tests/fixtures/reference/its-90.txt").write_text(
        HEADING + "".join(lines), encoding="utf-8"
    )


if __name__ == "__main__":
    main()
