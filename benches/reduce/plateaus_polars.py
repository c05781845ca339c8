"""Find and average the plateaus of the wind tunnel's log with polars, and do nothing else.

Usage: plateaus_polars.py LOG rows|blocks. Prints the seconds taken, without imports, and the
plateaus found. By `rows`, a window rolls over every row, as such a script is usually written. By
`blocks`, rows are first averaged over 20 s, as hxrig does: the fastest form that was found.
"""

import json
import sys
import time
from collections.abc import Callable

import polars as pl

BLOCK = 20  # seconds, and so rows
BLOCKS = 6  # in a window
TEMPERATURES = ["air_in", "air_out", "air_nozzle", "wet_bulb", "water_in", "water_out"]
FRACTIONS = {"water_flow": 0.01, "dp_nozzle": 0.02, "dp_coil": 0.02, "barometer": 0.02}


def spread(level: pl.Expr, window: int) -> pl.Expr:
    return level.rolling_max(window) - level.rolling_min(window)


def plateaus(log: pl.LazyFrame, movement: Callable[[pl.Expr], pl.Expr]) -> pl.DataFrame:
    steady = pl.all_horizontal(
        *(movement(pl.col(name)) <= 0.1 for name in TEMPERATURES),
        *(
            movement(pl.col(name)) <= limit * pl.col(name)
            for name, limit in FRACTIONS.items()
        ),
        movement(pl.col("nozzles_open")) == 0,
    )
    return (
        log.with_columns(steady=steady.fill_null(False))
        .with_columns(plateau=pl.col("steady").rle_id())
        .filter("steady")
        .group_by("plateau")
        .agg(pl.exclude("steady").mean())
        .collect()
    )


def main(path: str, method: str) -> None:
    start = time.perf_counter()
    # Left to infer the format of the times, polars takes three times as long.
    times = pl.col("time").str.to_datetime("%Y-%m-%d %H:%M:%S", cache=False)
    log = pl.scan_csv(path).with_columns(times)
    if method == "rows":
        found = plateaus(
            log, lambda x: spread(x.rolling_mean(BLOCK), BLOCK * (BLOCKS - 1))
        )
    else:
        blocks = log.set_sorted("time").group_by_dynamic("time", every=f"{BLOCK}s")
        found = plateaus(
            blocks.agg(pl.exclude("time").mean()), lambda x: spread(x, BLOCKS)
        )
    print(json.dumps({"seconds": time.perf_counter() - start, "points": found.height}))


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2])
