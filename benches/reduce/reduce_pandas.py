"""Reduce the wind tunnel's log of coil 2 with pandas, CoolProp and ht, without uncertainties.

Usage: reduce_pandas.py LOG [ROWS]. With ROWS, that many rows are each reduced on their own, in
place of the plateaus. Prints the seconds taken, without imports, the points and their mean h'.
"""

import json
import sys
import time
from math import log, pi, sqrt

import pandas as pd  # type: ignore[import-untyped]
from CoolProp.CoolProp import HAPropsSI, PropsSI
from ht import temperature_effectiveness_air_cooler
from scipy.optimize import brentq  # type: ignore[import-untyped]

BLOCK = "20s"
BLOCKS = 6  # in a window
TEMPERATURES = ["air_in", "air_out", "air_nozzle", "wet_bulb", "water_in", "water_out"]
FRACTIONS = {"water_flow": 0.01, "dp_nozzle": 0.02, "dp_coil": 0.02, "barometer": 0.02}

ICE_POINT = 273.15
MM_WATER = 9.80665
THROATS = [0.075, 0.090, 0.080, 0.075, 0.090]
DUCT = sqrt(4 * 0.56 / pi)

# Coil 2, as `hxrig check` gives it.
ROWS, CIRCUITS, TUBE_LENGTH = 2, 2, 0.61 * 14 * 2
TUBE_OD, TUBE_ID, TUBE_CONDUCTIVITY = 0.00952, 0.00872, 400.0
AREA, FLOW_AREA, SIGMA = 9.131, 0.12339, 0.5254


def plateaus(log_rows: pd.DataFrame) -> pd.DataFrame:
    blocks = log_rows.resample(BLOCK).mean()
    movement = blocks.rolling(BLOCKS).max() - blocks.rolling(BLOCKS).min()
    steady = (movement[TEMPERATURES] <= 0.1).all(axis=1) & (
        movement["nozzles_open"] == 0
    )
    for name, limit in FRACTIONS.items():
        steady &= movement[name] <= limit * blocks[name]
    return blocks[steady].groupby((~steady).cumsum()[steady]).mean()


def air(output: str, celsius: float, pressure: float, humidity: float) -> float:
    return float(
        HAPropsSI(output, "T", celsius + ICE_POINT, "P", pressure, "W", humidity)
    )


def water(output: str, celsius: float) -> float:
    return float(PropsSI(output, "T", celsius + ICE_POINT, "P", 101_325, "Water"))


def nozzle_flow(throat: float, dp: float, density: float, viscosity: float) -> float:
    beta = throat / DUCT
    ideal = pi / 4 * throat**2 * sqrt(2 * density * dp / (1 - beta**4))
    flow = ideal
    for _ in range(4):
        re = 4 * flow / (pi * throat * viscosity)
        flow = ideal * (
            0.99622 + 0.00059 * DUCT - (6.36 + 0.13 * DUCT - 0.24 * beta**2) / sqrt(re)
        )
    return flow


def tube_coefficient(flow: float, celsius: float) -> float:
    """By Gnielinski's correlation."""
    viscosity, conductivity = water("V", celsius), water("L", celsius)
    re = 4 * flow / (CIRCUITS * pi * TUBE_ID * viscosity)
    pr = water("C", celsius) * viscosity / conductivity
    f8 = (0.79 * log(re) - 1.64) ** -2 / 8
    nu: float = f8 * (re - 1000) * pr / (1 + 12.7 * sqrt(f8) * (pr ** (2 / 3) - 1))
    return nu * conductivity / TUBE_ID


def reduce_point(row: dict[str, float]) -> dict[str, float]:
    t_in, t_out, p = row["air_in"], row["air_out"], row["barometer"] * 1000
    w = HAPropsSI("W", "T", t_in + ICE_POINT, "P", p, "B", row["wet_bulb"] + ICE_POINT)
    at_nozzle = (
        1 / air("Vha", row["air_nozzle"], p, w),
        air("M", row["air_nozzle"], p, w),
    )
    throats = THROATS[: round(row["nozzles_open"])]
    m_air = sum(
        nozzle_flow(d, row["dp_nozzle"] * MM_WATER, *at_nozzle) for d in throats
    )

    t_air, t_water = (t_in + t_out) / 2, (row["water_in"] + row["water_out"]) / 2
    cp = air("Cha", t_air, p, w)
    c_air, c_water = m_air * cp, row["water_flow"] * water("C", t_water)
    q_air, q_water = (
        c_air * (t_out - t_in),
        c_water * (row["water_in"] - row["water_out"]),
    )
    q = (q_air + q_water) / 2
    rise = q / (c_air * (row["water_in"] - t_in))
    ratio = c_air / c_water
    ntu = brentq(
        lambda n: temperature_effectiveness_air_cooler(ratio, n, ROWS, 1) - rise,
        1e-3,
        20,
    )

    tube = 1 / (
        tube_coefficient(row["water_flow"], t_water) * pi * TUBE_ID * TUBE_LENGTH
    )
    wall = log(TUBE_OD / TUBE_ID) / (2 * pi * TUBE_CONDUCTIVITY * TUBE_LENGTH)
    h_mod = 1 / (AREA * (1 / (ntu * c_air) - tube - wall))
    g = m_air / FLOW_AREA
    pr = cp * air("M", t_air, p, w) / air("K", t_air, p, w)
    v_in, v_out = air("Vha", t_in, p, w), air("Vha", t_out, p, w)
    loss = 2 * row["dp_coil"] * MM_WATER / (v_in * g**2) - (1 + SIGMA**2) * (
        v_out / v_in - 1
    )
    return {
        "imbalance": (q_water - q_air) / q,
        "ua": ntu * c_air,
        "h_mod": h_mod,
        "j_mod": h_mod * pr ** (2 / 3) / (g * cp),
        "f": FLOW_AREA / AREA * 2 * v_in / (v_in + v_out) * loss,
    }


def main() -> None:
    rows = int(sys.argv[2]) if len(sys.argv) > 2 else None
    water("C", 20)  # CoolProp loads its tables on first use.
    start = time.perf_counter()
    table = pd.read_csv(sys.argv[1], index_col="time", parse_dates=True, nrows=rows)
    # In the warm-up, the water is no hotter than the air.
    means = plateaus(table) if rows is None else table[table["water_in"] > 44]
    points = pd.DataFrame([reduce_point(row) for row in means.to_dict("records")])
    points.to_csv()
    seconds = time.perf_counter() - start
    print(
        json.dumps(
            {"seconds": seconds, "points": len(points), "h_mod": points["h_mod"].mean()}
        )
    )


if __name__ == "__main__":
    main()
