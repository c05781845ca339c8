"""Run `hxrig fit` on NIST's Statistical Reference Datasets, and count the digits that agree.

    python scripts/nist_strd.py target/release/hxrig FOLDER [START]

FOLDER holds NIST's .dat files. START is the starting point, 1 or 2 (the default).
The linear problems have none, so every parameter starts at 1.
"""

import json
import math
import re
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

# NIST certifies the nonlinear problems to 11 digits.
CERTIFIED_DIGITS = 11.0


@dataclass(frozen=True)
class Problem:
    y: str
    formula: str
    table: str
    # For each parameter: any starting values, the certified value and its standard error.
    parameters: dict[str, list[float]]


def read(path: Path) -> Problem:
    head, _, data = path.read_text(encoding="ascii").rpartition("\nData:")
    model = re.search(
        r"^\s*(y|log\[y\])\s*=(.*?)(\+\s*e\s*$|\n\s*\n)", head, re.MULTILINE | re.DOTALL
    )
    if model is None:
        sys.exit(f"{path}: no model")
    rows = re.findall(
        r"^\s*([bB]\d+)\s+=?((?:\s+[-+.\dE]+){2,4})\s*$", head, re.MULTILINE
    )
    return Problem(
        y=model[1].replace("log", "ln"),
        formula=" ".join(model[2].split()),
        table="".join(
            ",".join(row.split()) + "\n" for row in data.strip().splitlines()
        ),
        parameters={name: [float(x) for x in row.split()] for name, row in rows},
    )


def digits(found: float, certified: float) -> float:
    return -math.log10(max(abs(found / certified - 1), 10**-CERTIFIED_DIGITS))


def outcome(hxrig: str, problem: Problem, start: int) -> str:
    starts = ",".join(
        f"{name}={row[start - 1] if len(row) == 4 else 1}"
        for name, row in problem.parameters.items()
    )
    model = ["--y", problem.y, "--formula", problem.formula, "--start", starts]
    command = [hxrig, "fit", "-", *model, "--format", "json"]
    run = subprocess.run(
        command, input=problem.table, capture_output=True, text=True, check=False
    )
    if run.returncode != 0:
        return " ".join(run.stderr.split())
    found = json.loads(run.stdout)["fits"][0]["parameters"]
    worst = [
        min(
            digits(found[name][key], row[i]) for name, row in problem.parameters.items()
        )
        for key, i in (("value", -2), ("std_error", -1))
    ]
    return " | ".join(f"{math.floor(10 * x) / 10:.1f}" for x in worst)


def main() -> None:
    hxrig, folder, *start = sys.argv[1:]
    print("| problem | parameters | standard errors |\n|---|---|---|")
    for path in sorted(Path(folder).glob("*.dat")):
        result = outcome(hxrig, read(path), int(start[0]) if start else 2)
        print(f"| {path.stem} | {result} |")


if __name__ == "__main__":
    main()
