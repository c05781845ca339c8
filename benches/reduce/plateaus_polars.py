"""Find and average the plateaus of the wind tunnel's log with polars, and do nothing else.

Usage: plateaus_polars.py LOG. Prints the seconds taken, without imports, and the plateaus found.

This is the fastest of the forms that were tried: it averages blocks before it rolls a window over
them, and gives the format of the times, which polars is slow to infer.
"""

import json
import sys
import time

import polars as pl

BLOCK = "20s"
BLOCKS = 6  # in a window
TEMPERATURES = ["air_in", "air_out", "air_nozzle", "wet_bulb", "water_in", "water_out"]
FRACTIONS = {"water_flow": 0.01, "dp_nozzle": 0.02, "dp_coil": 0.02, "barometer": 0.02}


def movement(channel: str) -> pl.Expr:
    """How far a channel's level moved in the window that ends at each block."""
    return pl.col(channel).rolling_max(BLOCKS) - pl.col(channel).rolling_min(BLOCKS)


def plateaus(path: str) -> pl.DataFrame:
    steady = pl.all_horizontal(
        *(movement(name) <= 0.1 for name in TEMPERATURES),
        *(movement(name) <= limit * pl.col(name) for name, limit in FRACTIONS.items()),
        movement("nozzles_open") == 0,
    )
    times = pl.col("time").str.to_datetime("%Y-%m-%d %H:%M:%S", cache=False)
    return (
        pl.scan_csv(path)
        .with_columns(times)
        .set_sorted("time")
        .group_by_dynamic("time", every=BLOCK)
        .agg(pl.exclude("time").mean())
        .with_columns(steady=steady.fill_null(False))
        .with_columns(plateau=pl.col("steady").rle_id())
        .filter("steady")
        .group_by("plateau")
        .agg(pl.exclude("steady").mean())
        .collect()
    )


if __name__ == "__main__":
    start = time.perf_counter()
    found = plateaus(sys.argv[1])
    print(json.dumps({"seconds": time.perf_counter() - start, "points": found.height}))
