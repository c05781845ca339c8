"""Write the flows through ISO 5167-2 orifice plates that the `fluids` library gives.

    pip install -r scripts/requirements.txt
    python scripts/orifice_reference.py

Writes tests/fixtures/reference/orifices.csv: random plates within the standard's limits,
in pipes below and above 71.12 mm, with a liquid (kappa is 0) and with a gas.
"""

import itertools
import math
import random
from collections.abc import Iterator

import fluids
from refrigerants import Row, write_table

TAPS = {"corner": "corner", "flange": "flange", "d-d2": "D"}
PIPES = [(0.05, 0.07), (0.072, 1.0)]


def plates(rng: random.Random) -> Iterator[Row]:
    for taps, pipes, is_gas in itertools.product(TAPS, PIPES, (False, True)):
        count = 0
        while count < 5:
            pipe = round(rng.uniform(*pipes), 4)
            bore = round(pipe * rng.uniform(0.1, 0.75), 4)
            pressure = round(rng.uniform(1e5, 1e6))
            dp = round(pressure * 0.25 * 10 ** rng.uniform(-3, 0))
            density = pressure / 1e5 if is_gas else round(rng.uniform(700, 1200))
            viscosity = 2e-5 if is_gas else round(10 ** rng.uniform(-3.5, -2), 6)
            kappa = round(rng.uniform(1.1, 1.67), 2) if is_gas else 0
            flow = fluids.differential_pressure_meter_solver(
                D=pipe,
                D2=bore,
                P1=pressure,
                P2=pressure - dp,
                rho=density,
                mu=viscosity,
                k=kappa or 1.4,
                meter_type="ISO 5167 orifice",
                taps=TAPS[taps],
                epsilon_specified=None if is_gas else 1.0,
            )
            if bore >= 0.0125 and 4 * flow / (math.pi * pipe * viscosity) >= 5000:
                count += 1
                yield [taps, pipe, bore, pressure, dp, density, viscosity, kappa, flow]


if __name__ == "__main__":
    write_table(
        "orifices.csv",
        "taps pipe bore pressure dp density viscosity kappa mass_flow",
        plates(random.Random(1)),
    )
