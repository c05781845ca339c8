"""Fit hxrig's fluid properties, and write the reference values that its tests check.

    pip install CoolProp chemicals numpy
    python scripts/fluid_properties.py

Writes src/physics/fluid/coefficients.rs and
tests/fixtures/reference/{fluids,humidity,saturation,steam,humid-gas}.csv.
The reference states are random, so none of them is a state that the fit has seen.
"""

import csv
import math
import random
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np
from chemicals import dippr, thermal_conductivity, viscosity
from CoolProp.CoolProp import HAPropsSI, PropsSI
from numpy.polynomial import polynomial
from numpy.typing import NDArray

ROOT = Path(__file__).resolve().parent.parent
REFERENCE = ROOT / "tests/fixtures/reference"
KELVIN = 273.15
ATMOSPHERE = 101_325.0
GAS_CONSTANT = 8.314462618
ACETONE_CAS = "67-64-1"

Array = NDArray[np.float64]
Row = Sequence[str | float]


class Properties(NamedTuple):
    density: float
    viscosity: float
    conductivity: float
    heat_capacity: float


def coolprop(fluid: str, t: float, key: str, value: float) -> Properties:
    return Properties(*(PropsSI(p, "T", t + KELVIN, key, value, fluid) for p in "DVLC"))


def boiling_pressure(t: float) -> float:
    return float(PropsSI("P", "T", t + KELVIN, "Q", 0, "Water"))


def water(t: float, megapascals: float) -> Properties:
    return coolprop("Water", t, "P|liquid", megapascals * 1e6)


def dry_air(t: float, megapascals: float) -> Properties:
    """Dry air, with its density as a multiple of the ideal gas's."""
    pressure = megapascals * 1e6
    real = coolprop("Air", t, "P", pressure)
    ideal = pressure * PropsSI("M", "Air") / (GAS_CONSTANT * (t + KELVIN))
    return real._replace(density=real.density / ideal)


def vapour(t: float, _: float) -> Properties:
    """Water vapour so dilute that it is an ideal gas."""
    return coolprop("Water", t, "Dmass|gas", 1e-6)._replace(density=1.0)


def acetone(t: float, _: float) -> Properties:
    """Saturated liquid. CoolProp has no transport properties for it; the VDI Heat Atlas has."""
    ppds9: Callable[..., float] = viscosity.PPDS9
    mu = viscosity.mu_data_VDI_PPDS_7.loc[ACETONE_CAS, list("ABCDE")]
    k = thermal_conductivity.k_data_VDI_PPDS_9.loc[ACETONE_CAS, list("ABCDE")]
    return Properties(
        density=PropsSI("D", "T", t + KELVIN, "Q", 0, "Acetone"),
        viscosity=ppds9(t + KELVIN, *mu),
        conductivity=dippr.EQ100(t + KELVIN, *k),
        heat_capacity=PropsSI("C", "T", t + KELVIN, "Q", 0, "Acetone"),
    )


def brine(code: str, fraction: float) -> str:
    return f"INCOMP::{code}[{fraction:.6f}]"


def freezing_point(code: str, fraction: float) -> float:
    return (
        float(PropsSI("T_freeze", "T", 300, "P", 1e6, brine(code, fraction))) - KELVIN
    )


@dataclass(frozen=True)
class Correlation:
    """Polynomials in temperature and one more variable, y."""

    name: str
    doc: str
    span: tuple[float, float]
    degrees: tuple[int, int]
    properties: Callable[[float, float], Properties]
    y_values: Callable[[float], Iterable[float]] = lambda _: [0.0]

    def states(self) -> Iterator[tuple[float, float, float]]:
        """The scaled temperature, the temperature and y, crowded towards the span's ends."""
        low, high = self.span
        for x in np.polynomial.chebyshev.chebpts1(80):
            t = low + (high - low) * (x + 1) / 2
            yield from ((x, t, y) for y in self.y_values(t))

    def fit(self, x: Array, y: Array, values: Array, weights: Array) -> Array:
        """One row of coefficients, in powers of x, for each power of y."""
        in_x, in_y = self.degrees
        terms = polynomial.polyvander2d(y, x, [in_y, in_x]) * weights[:, None]
        solution = np.linalg.lstsq(terms, values * weights)[0]
        return np.asarray(solution.reshape(in_y + 1, in_x + 1), dtype=np.float64)

    def rust(self) -> str:
        x, t, y = np.array(list(self.states())).T
        rho, mu, k, cp = np.array(
            [self.properties(*s) for s in zip(t, y, strict=True)]
        ).T
        low, high = self.span
        heat_capacity = self.fit(x, y, cp, 1 / cp)
        surfaces = {
            "density": np.ones((1, 1))
            if all(rho == 1)
            else self.fit(x, y, rho, 1 / rho),
            "ln_viscosity": self.fit(x, y, np.log(mu), np.ones_like(mu)),
            "conductivity": self.fit(x, y, k, 1 / k),
            "enthalpy": polynomial.polyint(heat_capacity, scl=(high - low) / 2, axis=1),
        }
        lines = [
            f"/// {self.doc}",
            f"pub const {self.name}: PropertyFit = PropertyFit {{",
            f"    low: {low:.1f},",
            f"    high: {high:.1f},",
        ]
        for field, rows in surfaces.items():
            lines.append(f"    {field}: &[")
            lines += [f"        &[{numbers(row)}]," for row in rows]
            lines.append("    ],")
        return "\n".join([*lines, "};"])


def numbers(values: Iterable[float]) -> str:
    return ", ".join(f"{value:.9e}" for value in values)


def glycol(name: str, code: str) -> Correlation:
    return Correlation(
        name,
        "Melinder (2010); y is the glycol's mass fraction.",
        (-50, 100),
        (3, 5),
        lambda t, fraction: coolprop(brine(code, fraction), t, "P", 1e6),
        lambda t: [y for y in np.linspace(0, 0.6, 25) if freezing_point(code, y) < t],
    )


GLYCOLS = {"ethylene": "MEG", "propylene": "MPG"}
CORRELATIONS = [
    Correlation(
        "WATER",
        "Liquid water, from IAPWS-95 and the IAPWS transport formulations; y is in MPa.",
        (0, 250),
        (10, 2),
        water,
        lambda t: np.linspace(max(boiling_pressure(t) / 1e6, 0.05), 20, 12),
    ),
    Correlation(
        "DRY_AIR",
        "Lemmon et al. (2000, 2004); y is in MPa, and density is relative to the ideal gas's.",
        (-60, 800),
        (9, 1),
        dry_air,
        lambda _: [0.02, 0.08, 0.09, 0.1, 0.1, 0.11, 0.2, 0.5, 1.0, 2.0],
    ),
    Correlation("VAPOUR", "Water vapour as an ideal gas.", (0, 800), (7, 0), vapour),
    Correlation(
        "ACETONE",
        "Saturated liquid: Lemmon and Span (2006), with transport from the VDI Heat Atlas.",
        (-50, 120),
        (6, 0),
        acetone,
    ),
    *(glycol(f"{name.upper()}_GLYCOL", code) for name, code in GLYCOLS.items()),
]


def freezing_curve(name: str, code: str) -> str:
    fractions = np.linspace(0, 0.6, 61)
    curve = polynomial.polyfit(
        fractions, [freezing_point(code, y) for y in fractions], 5
    )
    return (
        "/// The freezing point, °C, in powers of the glycol's mass fraction.\n"
        f"pub const {name.upper()}_GLYCOL_FREEZING: &[f64] = &[{numbers(curve)}];"
    )


def write_coefficients() -> None:
    parts = [
        "//! Written by `scripts/fluid_properties.py`; change that, not this.",
        "use super::correlation::PropertyFit;",
        *(correlation.rust() for correlation in CORRELATIONS),
        *(freezing_curve(name, code) for name, code in GLYCOLS.items()),
    ]
    (ROOT / "src/physics/fluid/coefficients.rs").write_text(
        "\n\n".join(parts) + "\n", encoding="utf-8"
    )


def moist_air(t: float, pressure: float, ratio: float) -> Properties:
    def of(name: str) -> float:
        return float(HAPropsSI(name, "T", t + KELVIN, "P", pressure, "W", ratio))

    return Properties(1 / of("Vha"), of("mu"), of("k"), of("cp_ha"))


def temperatures(
    rng: random.Random, low: float, high: float, count: int
) -> list[float]:
    """Both ends of a range, and random values between them."""
    return [low, high, *(round(rng.uniform(low, high), 2) for _ in range(count - 2))]


def fluid_rows(rng: random.Random) -> Iterator[Row]:
    for t in temperatures(rng, 0.01, 99, 15):
        yield ["water", "water", t, ATMOSPHERE, 0, *water(t, ATMOSPHERE / 1e6)]
    for t in temperatures(rng, 0.01, 250, 20):
        pressure = round(rng.uniform(boiling_pressure(t), 20e6))
        yield ["pressurised water", "water", t, pressure, 0, *water(t, pressure / 1e6)]
    for t in temperatures(rng, 101, 180, 8):
        yield [
            "water above boiling",
            "water",
            t,
            ATMOSPHERE,
            0,
            *coolprop("Water", t, "Q", 0),
        ]
    for t in temperatures(rng, -60, 800, 25):
        pressure = round(math.exp(rng.uniform(math.log(5e4), math.log(2e6))))
        yield ["dry air", "air", t, pressure, 0, *coolprop("Air", t, "P", pressure)]
    for t in temperatures(rng, -20, 200, 15):
        pressure = round(rng.uniform(80e3, 110e3))
        yield ["ambient air", "air", t, pressure, 0, *coolprop("Air", t, "P", pressure)]
    for t in temperatures(rng, 0, 60, 15):
        pressure = round(rng.uniform(80e3, 105e3))
        saturated = HAPropsSI("W", "T", t + KELVIN, "P", pressure, "R", 1)
        ratio = round(rng.uniform(0, min(saturated, 0.025)), 5)
        yield ["moist air", "air", t, pressure, ratio, *moist_air(t, pressure, ratio)]
    for t in temperatures(rng, 1, 200, 12) + temperatures(rng, 201, 300, 5):
        yield [
            "steam" if t <= 200 else "dense steam",
            "steam",
            t,
            boiling_pressure(t),
            0,
            *coolprop("Water", t, "Q", 1),
        ]
    for t in temperatures(rng, -50, 120, 12):
        yield ["acetone", "acetone", t, ATMOSPHERE, 0, *acetone(t, 0)]
    for name, code in GLYCOLS.items():
        for percent in (5, 18, 30, 42.5, 60):
            coldest = max(math.ceil(freezing_point(code, percent / 100)), -50)
            for t in temperatures(rng, coldest, 100, 4):
                properties = coolprop(brine(code, percent / 100), t, "P", 1e6)
                yield [
                    "glycol",
                    f"{name}-glycol {percent} %",
                    t,
                    ATMOSPHERE,
                    0,
                    *properties,
                ]


def humidity_rows(rng: random.Random, least: float, most: float) -> Iterator[Row]:
    for t in temperatures(rng, -30, 80, 30):
        pressure = round(rng.uniform(least, most))
        relative = round(rng.uniform(0.15, 0.95), 3)
        state = ("T", t + KELVIN, "P", pressure, "R", relative)
        wet_bulb, dew_point = (HAPropsSI(name, *state) - KELVIN for name in "BD")
        yield [t, pressure, relative, wet_bulb, dew_point, HAPropsSI("W", *state)]


def saturation_rows(rng: random.Random) -> Iterator[Row]:
    for t in temperatures(rng, 0.02, 350, 20):
        liquid, steam = (PropsSI("H", "T", t + KELVIN, "Q", q, "Water") for q in (0, 1))
        yield [t, boiling_pressure(t), steam - liquid]


def steam_rows(rng: random.Random) -> Iterator[Row]:
    """A subcooled liquid and a superheated vapour, each against the saturated liquid."""
    for boiling in temperatures(rng, 30, 300, 15):
        pressure = round(boiling_pressure(boiling))
        cold = round(rng.uniform(1, boiling - 2), 2)
        hot = round(boiling + rng.uniform(2, 200), 2)
        liquid = PropsSI("H", "P", pressure, "Q", 0, "Water")
        ends = (
            PropsSI("H", "T", t + KELVIN, "P", pressure, "Water") for t in (cold, hot)
        )
        yield [pressure, cold, hot, *(enthalpy - liquid for enthalpy in ends)]


def humid_gas(t: float, pressure: float, ratio: float) -> Properties:
    """CoolProp holds the vapour's μ and k at 100 °C, so here they are mixed at the true temperature."""
    x = ratio / (0.621945 + ratio)
    shares, masses = np.array([1 - x, x]), np.array([28.96546, 18.01527])
    gases = [coolprop("Air", t, "P", pressure), coolprop("Water", t, "P", x * pressure)]
    _, mu, k, _ = np.array(gases).T
    mass_ratios = masses[:, None] / masses
    phi = (1 + np.sqrt(mu[:, None] / mu) * mass_ratios**-0.25) ** 2
    weights = shares / ((phi / np.sqrt(8 * (1 + mass_ratios))) @ shares)
    return moist_air(t, pressure, ratio)._replace(
        viscosity=float(weights @ mu), conductivity=float(weights @ k)
    )


def humid_gas_rows(rng: random.Random) -> Iterator[Row]:
    """Very humid air, and the heat that it gives up in cooling to just above its dew point."""
    ratios = [1.0, 1.0, *(round(rng.uniform(0.025, 1), 3) for _ in range(22))]
    for t, ratio in zip(temperatures(rng, 95, 250, 24), ratios, strict=True):
        pressure = round(rng.uniform(85e3, 110e3))
        rest = ("P", pressure, "W", ratio)
        cooled = round(HAPropsSI("D", "T", t + KELVIN, *rest) - KELVIN + 1, 2)
        hot, cold = (HAPropsSI("Hha", "T", end + KELVIN, *rest) for end in (t, cooled))
        yield [t, cooled, pressure, ratio, hot - cold, *humid_gas(t, pressure, ratio)]


def write_table(name: str, header: Sequence[str], rows: Iterable[Row]) -> None:
    with (REFERENCE / name).open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(header)
        for row in rows:
            writer.writerow(
                cell if isinstance(cell, str) else f"{cell:.8g}" for cell in row
            )


def main() -> None:
    write_coefficients()
    REFERENCE.mkdir(parents=True, exist_ok=True)
    rng = random.Random(1)
    state = ["temperature", "pressure"]
    header = ["case", "fluid", *state, "humidity_ratio", *Properties._fields]
    write_table("fluids.csv", header, fluid_rows(rng))
    header = [*state, "relative_humidity", "wet_bulb", "dew_point", "humidity_ratio"]
    write_table("humidity.csv", header, humidity_rows(rng, 75e3, 110e3))
    compressed = humidity_rows(random.Random(2), 110e3, 1e6)
    write_table("compressed-air.csv", header, compressed)
    write_table("saturation.csv", [*state, "latent_heat"], saturation_rows(rng))
    header = ["pressure", "t_liquid", "t_vapour", "h_liquid", "h_vapour"]
    write_table("steam.csv", header, steam_rows(rng))
    header = ["temperature", "cooled", "pressure", "humidity_ratio", "heat"]
    write_table("humid-gas.csv", [*header, *Properties._fields], humid_gas_rows(rng))


if __name__ == "__main__":
    main()
