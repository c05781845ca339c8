"""Make the guide's three simulated logs, in the form in which a logger would save them.

Usage: python scripts/practice_logs.py target/debug/hxrig
"""

import csv
import math
import random
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Mapping
from datetime import datetime, timedelta
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
INTERVAL = timedelta(seconds=4)

# The fault that the reader is to find: this thermometer reads low, by so many kelvin.
FAULTY, OFFSET = "cold_out", -0.6

HEADINGS = {
    "hot_in": "Hot in (°C)",
    "hot_out": "Hot out (°C)",
    "cold_in": "Cold in (°C)",
    "cold_out": "Cold out (°C)",
    "hot_flow": "Hot flow (L/min)",
    "cold_flow": "Cold flow (L/min)",
}

BATH_HEADINGS = {"reference": "Reference (°C)"} | {
    name: heading for name, heading in HEADINGS.items() if "flow" not in name
}

RIG = f"""
extends = '{ROOT / "rig-configs/serial/bench.toml"}'
[simulation]
interval = "{INTERVAL.seconds} s"
lag = "12 s"
hold = "5 min"
repeat = false
ua_factor = 0.95
faults = [{{ kind = "offset", channel = "{FAULTY}", size = "{OFFSET} K" }}]
points = [
    {{ hot_in = 60, cold_in = 20, hot_flow = 12, cold_flow = 12 }},
    {{ cold_flow = 15 }},
    {{ cold_flow = 19 }},
    {{ cold_flow = 24 }},
    {{ hot_in = 70, hot_flow = 18 }},
    {{ cold_flow = 19 }},
    {{ cold_flow = 15 }},
    {{ cold_flow = 12 }},
]
"""


def campaign(binary: str) -> list[dict[str, float]]:
    with tempfile.TemporaryDirectory() as folder:
        rig = Path(folder, "rig.toml")
        rig.write_text(RIG, encoding="utf-8")
        flags = ["--simulate", "--headless", "--speed", "max", "--duration", "40min"]
        subprocess.run([binary, "monitor", rig, "--runs", folder, *flags], check=True)
        with next(Path(folder).glob("*/raw.csv")).open(encoding="utf-8") as raw:
            return [
                {name: float(row[name]) for name in HEADINGS}
                for row in csv.DictReader(raw)
            ]


def zero_check() -> list[dict[str, float]]:
    """Three minutes with the pumps on and the heater off."""
    noise = random.Random(1)
    levels = dict.fromkeys(HEADINGS, 20.0) | {"hot_flow": 12.0, "cold_flow": 12.0}
    levels[FAULTY] += OFFSET
    return [
        {name: noise.gauss(level, 0.03) for name, level in levels.items()}
        for _ in range(45)
    ]


def bath() -> list[dict[str, float]]:
    """Five minutes at each of six temperatures, beside a reference that is exact."""
    noise = random.Random(2)
    rows, level = [], 20.0
    for goal in (15, 27, 39, 51, 63, 75):
        for _ in range(75):
            level = goal + (level - goal) * math.exp(-INTERVAL.seconds / 15)
            row = {name: noise.gauss(level, 0.03) for name in BATH_HEADINGS}
            row["reference"] = noise.gauss(level, 0.005)
            row[FAULTY] += OFFSET
            rows.append(row)
    return rows


def write(
    name: str,
    start: datetime,
    rows: Iterable[Mapping[str, float]],
    headings: Mapping[str, str] = HEADINGS,
) -> None:
    lines = [
        "Simulated readings for the hxrig guide",
        "",
        ",".join(["Time", *headings.values()]),
    ]
    for index, row in enumerate(rows):
        time = f"{start + index * INTERVAL:%Y-%m-%d %H:%M:%S}"
        lines.append(",".join([time, *(f"{row[channel]:.2f}" for channel in headings)]))
    (ROOT / "sample-data" / name).write_text("\n".join(lines) + "\n", encoding="utf-8")


if __name__ == "__main__":
    write(
        "practice-run.csv",
        datetime.fromisoformat("2025-03-14 09:00"),
        campaign(sys.argv[1]),
    )
    write("practice-zero.csv", datetime.fromisoformat("2025-03-14 14:00"), zero_check())
    bath_day = datetime.fromisoformat("2025-03-17 09:00")
    write("practice-bath.csv", bath_day, bath(), BATH_HEADINGS)
