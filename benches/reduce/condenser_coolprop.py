"""Time CoolProp from Python on the condenser's points, without uncertainties.

It takes the fewest states that give the same results: both ends, the saturation states, and the
log mean of each of the three zones.
"""

import csv
import itertools
import json
import math
import sys
import time

from CoolProp.CoolProp import PropsSI

ICE = 273.15
ATMOSPHERE = 100200.0


def conductance(row: dict[str, float]) -> float:
    p_in = row["p_in"] * 1e5 + ATMOSPHERE
    p_out = p_in - row["dp"] * 1e3
    first = PropsSI("H", "P", p_in, "T", row["gas_in"] + ICE, "R134a")
    last = PropsSI("H", "P", p_out, "T", row["liquid_out"] + ICE, "R134a")
    nodes = [(first, row["gas_in"])]
    for pressure, quality in ((p_in, 1), (p_out, 0)):
        enthalpy, kelvin = (
            PropsSI(name, "P", pressure, "Q", quality, "R134a") for name in "HT"
        )
        nodes.append((enthalpy, kelvin - ICE))
    nodes.append((last, row["liquid_out"]))
    cold, warm = row["water_in"], row["water_out"]
    density = PropsSI("D", "P", 101325.0, "T", (cold + warm) / 2 + ICE, "Water")
    before, after = (
        PropsSI("H", "P", 101325.0, "T", t + ICE, "Water") for t in (cold, warm)
    )
    duty = (
        row["r134a_flow"] / 1e3 * (first - last)
        + row["water_flow"] / 6e4 * density * (after - before)
    ) / 2
    ends = [((first - h) / (first - last), t) for h, t in nodes]
    differences = [(share, t - (warm + share * (cold - warm))) for share, t in ends]
    zones = itertools.pairwise(differences)
    return float(
        duty * sum((y - x) * math.log(a / b) / (a - b) for (x, a), (y, b) in zones)
    )


def main() -> None:
    with open(sys.argv[1]) as file:
        rows = [
            {name: float(cell) for name, cell in row.items()}
            for row in csv.DictReader(file)
        ]
    conductance(rows[0])
    start = time.perf_counter()
    found = [conductance(row) for row in rows]
    print(
        json.dumps(
            {"seconds": time.perf_counter() - start, "ua": sum(found) / len(found)}
        )
    )


if __name__ == "__main__":
    main()
