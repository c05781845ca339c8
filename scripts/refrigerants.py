"""Take the refrigerants' equations of state from CoolProp, and write their reference values.

    pip install -r scripts/requirements.txt
    python scripts/refrigerants.py

Writes src/physics/fluid/refrigerant/equations.rs and
tests/fixtures/reference/refrigerant-{states,saturation}.csv.
"""

import csv
import json
import math
import random
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from CoolProp.CoolProp import PropsSI, get_fluid_param_string

ROOT = Path(__file__).resolve().parent.parent
REFERENCE = ROOT / "tests/fixtures/reference"
KELVIN = 273.15
COLDEST = KELVIN - 100
HOTTEST = KELVIN + 800
HIGHEST_PRESSURE = 30e6
SATURATION_POWERS = [1.0, 1.5, 2.0, 2.5, 3.0, 3.5, 4.0, 5.0, 6.0]

Json = dict[str, Any]
Pairs = list[tuple[float, float]]
Row = Sequence[str | float]


@dataclass(frozen=True)
class Refrigerant:
    name: str
    other_names: list[str]
    source: str

    def constant(self, key: str) -> float:
        return float(PropsSI(key, self.name))

    def at(self, key: str, first: str, x: float, second: str, y: float) -> float:
        return float(PropsSI(key, first, x, second, y, self.name))

    @cached_property
    def data(self) -> Json:
        data: Json = json.loads(get_fluid_param_string(self.name, "JSON"))[0]
        return data

    @property
    def equation(self) -> Json:
        equation: Json = self.data["EOS"][0]
        return equation

    @property
    def constant_name(self) -> str:
        """What its transport properties are called in Rust."""
        return self.name.upper().removesuffix("(E)")

    @property
    def kind(self) -> str:
        if self.equation["pseudo_pure"]:
            return "Blend"
        return "PermanentGas" if self.constant("Tcrit") < COLDEST else "Pure"

    @property
    def kelvins(self) -> tuple[float, float]:
        floor = 0 if self.kind == "PermanentGas" else COLDEST
        return max(self.constant("Tmin"), floor), min(self.constant("Tmax"), HOTTEST)

    @property
    def highest_pressure(self) -> float:
        return min(self.constant("pmax"), HIGHEST_PRESSURE)

    def ideal_enthalpy(self) -> tuple[Pairs, Pairs]:
        """h/R as a sum of c T^k, and of n θ/(exp(θ/T) − 1), on CoolProp's datum."""
        reducing = self.equation["STATES"]["reducing"]["T"]
        powers: Pairs = []
        modes: Pairs = []
        linear = 1.0
        for term in self.equation["alpha0"]:
            match term["type"].removeprefix("IdealGasHelmholtz"):
                case "Lead" | "EnthalpyEntropyOffset":
                    pass
                case "LogTau":
                    linear += term["a"]
                case "CP0Constant":
                    linear += term["cp_over_R"]
                case "CP0PolyT":
                    powers += [(c / (t + 1), t + 1) for c, t in rows(term, "c", "t")]
                case "Power":
                    pairs = rows(term, "n", "t")
                    powers += [(n * t * reducing**t, 1 - t) for n, t in pairs]
                case "PlanckEinstein":
                    modes += [(n, t * reducing) for n, t in rows(term, "n", "t")]
                case "PlanckEinsteinFunctionT":
                    modes += [(n, v) for n, v in rows(term, "n", "v")]
                case other:
                    raise ValueError(f"{self.name} has an ideal term {other}")
        powers.append((linear, 1.0))
        t = 300.0
        here = sum(c * t**k for c, k in powers)
        here += sum(n * theta / math.expm1(theta / t) for n, theta in modes)
        datum = self.at("Hmolar", "T", t, "Dmolar|gas", 1e-10)
        powers.append((datum / self.equation["gas_constant"] - here, 0.0))
        return [(c, k) for c, k in powers if c != 0], modes

    def residual_terms(self) -> Iterator[str]:
        shapes = {
            "Power": ("Power", "n d t l"),
            "Gaussian": ("Gaussian", "n d t eta epsilon beta gamma"),
            "GaoB": ("Associating", "n d t eta epsilon beta gamma b"),
            "NonAnalytic": ("Critical", "n a b beta A B C D"),
        }
        for term in self.equation["alphar"]:
            variant, keys = shapes[term["type"].removeprefix("ResidualHelmholtz")]
            for row in rows(term, *keys.split()):
                yield f"{variant}([{', '.join(map(number, row))}])"

    def saturation_curve(self, published: str) -> Pairs:
        """ln(p/pc) = (Tc/T) Σ n (1 − T/Tc)^t: a blend's as published, a pure fluid's fitted."""
        critical = self.constant("Tcrit")
        if self.kind == "Blend":
            curve = self.data["ANCILLARIES"][published]
            assert curve["T_r"] == critical and curve["using_tau_r"]
            assert curve["reducing_value"] == self.constant("pcrit")
            return [(n, t) for n, t in rows(curve, "n", "t")]
        root = np.linspace(0.01, math.sqrt(1 - self.kelvins[0] / critical), 200)
        theta = root**2
        pressures = [self.at("P", "T", critical * (1 - x), "Q", 0) for x in theta]
        wanted = np.log(np.array(pressures) / self.constant("pcrit")) * (1 - theta)
        terms = theta[:, None] ** np.array(SATURATION_POWERS)
        solution = np.linalg.lstsq(terms, wanted)[0]
        return list(zip(solution, SATURATION_POWERS, strict=True))

    def rust(self) -> str:
        reducing, mass = self.equation["STATES"]["reducing"], self.constant("M")
        powers, modes = self.ideal_enthalpy()
        low, high = (round(kelvin - KELVIN, 6) for kelvin in self.kelvins)
        terms = "".join(f"                {term},\n" for term in self.residual_terms())
        dew = f"Some({pairs(self.saturation_curve('pV'))})"
        return f"""\
    Refrigerant {{
        name: "{self.name}",
        other_names: &{json.dumps(self.other_names)},
        source: "{self.source}",
        permanent_gas: {json.dumps(self.kind == "PermanentGas")},
        coldest: {number(low)},
        hottest: {number(high)},
        highest_pressure: {number(self.highest_pressure)},
        curves: SaturationCurves {{
            critical_kelvin: {number(self.constant("Tcrit"))},
            critical_pressure: {number(self.constant("pcrit"))},
            bubble: {pairs(self.saturation_curve("pL"))},
            dew: {dew if self.kind == "Blend" else "None"},
        }},
        equation: Helmholtz {{
            gas_constant: {number(self.equation["gas_constant"] / mass)},
            reducing_kelvin: {number(reducing["T"])},
            reducing_density: {number(reducing["rhomolar"] * mass)},
            ideal_powers: {pairs(powers)},
            vibrations: {pairs(modes)},
            residual: &[
{terms}            ],
        }},
        transport: &transport_fits::{self.constant_name},
    }},
"""

    def saturation_rows(self, rng: random.Random) -> Iterator[Row]:
        """From −40 °C or the triple point to 1 K under the critical point."""
        high = self.constant("Tcrit") - 1
        low = self.kelvins[0] + 0.01
        if self.kind != "PermanentGas":
            low = max(low, KELVIN - 40)
        for t in [low, high, *(rng.uniform(low, high) for _ in range(10))]:
            p = float(f"{self.at('P', 'T', t, 'Q', 1):.8g}")
            ends = [[self.at(key, "P", p, "Q", q) for key in "THD"] for q in (0, 1)]
            yield [self.name, p, *(x for t, h, d in ends for x in (t - KELVIN, h, d))]

    def state_rows(self, rng: random.Random) -> Iterator[Row]:
        """Liquid, vapour and supercritical states; some lie close to the critical point."""
        (low, high), critical = self.kelvins, self.constant("Tcrit")
        pc = self.constant("pcrit")
        low = low + 5 if self.kind == "PermanentGas" else max(low + 5, KELVIN - 40)
        for index in range(30):
            if index < 24:
                t = rng.uniform(low, min(high, max(critical + 150, 500)))
                p = math.exp(rng.uniform(math.log(5e4), math.log(min(3 * pc, 15e6))))
            else:
                t, p = critical + rng.uniform(-8, 10), pc * rng.uniform(1.01, 1.4)
            t, p = round(t - KELVIN, 2) + KELVIN, round(p)
            if t < critical:
                bubble, dew = (self.at("P", "T", t, "Q", q) for q in (0, 1))
                if 0.999 * dew < p < 1.001 * bubble:
                    continue
            state = (self.at(key, "T", t, "P", p) for key in "HDC")
            yield [self.name, p, t - KELVIN, *state]


JPCRD = "J. Phys. Chem. Ref. Data"
IJT = "Int. J. Thermophys."
BLENDS = f"Lemmon (2003), {IJT} 24, 991"
REFRIGERANTS = [
    Refrigerant("R22", [], f"Kamei, Beyerlein and Jacobsen (1995), {IJT} 16, 1155"),
    Refrigerant("R32", [], f"Tillner-Roth and Yokozeki (1997), {JPCRD} 26, 1273"),
    Refrigerant("R134a", [], f"Tillner-Roth and Baehr (1994), {JPCRD} 23, 657"),
    Refrigerant(
        "R290",
        ["propane", "npropane"],
        "Lemmon, McLinden and Wagner (2009), J. Chem. Eng. Data 54, 3141",
    ),
    Refrigerant("R600a", ["isobutane"], f"Bücker and Wagner (2006), {JPCRD} 35, 929"),
    Refrigerant("R1234yf", [], f"Lemmon and Akasaka (2022), {IJT} 43, 119"),
    Refrigerant("R1234ze(E)", ["R1234ze"], f"Thol and Lemmon (2016), {IJT} 37"),
    Refrigerant(
        "R1233zd(E)", ["R1233zd"], f"Akasaka and Lemmon (2022), {JPCRD} 51, 023101"
    ),
    Refrigerant("R245fa", [], f"Akasaka, Zhou and Lemmon (2015), {JPCRD} 44, 013104"),
    Refrigerant("R404A", [], BLENDS),
    Refrigerant("R407C", [], BLENDS),
    Refrigerant("R410A", [], BLENDS),
    Refrigerant("ammonia", ["R717", "NH3"], f"Gao et al. (2023), {JPCRD} 52, 013102"),
    Refrigerant(
        "CO2", ["R744", "carbondioxide"], f"Span and Wagner (1996), {JPCRD} 25, 1509"
    ),
    Refrigerant("nitrogen", ["R728", "N2"], f"Span et al. (2000), {JPCRD} 29, 1361"),
]


def rows(term: Json, *keys: str) -> Iterator[tuple[float, ...]]:
    return zip(*(term[key] for key in keys), strict=True)


def number(value: float) -> str:
    return repr(float(f"{value:.15g}"))


def pairs(values: Pairs) -> str:
    return "&[" + ", ".join(f"[{number(a)}, {number(b)}]" for a, b in values) + "]"


def write_equations() -> None:
    (ROOT / "src/physics/fluid/refrigerant/equations.rs").write_text(
        "//! Written by `scripts/refrigerants.py`; change that, not this.\n"
        '#![allow(clippy::approx_constant, reason = "published coefficients")]\n\n'
        "use super::Refrigerant;\n"
        "use super::curves::SaturationCurves;\n"
        "use super::helmholtz::Helmholtz;\n"
        "use super::helmholtz::ResidualTerm::{Associating, Critical, Gaussian, Power};\n"
        "use super::transport_fits;\n\n"
        "pub const REFRIGERANTS: &[Refrigerant] = &[\n"
        f"{''.join(fluid.rust() for fluid in REFRIGERANTS)}];\n",
        encoding="utf-8",
    )


def write_table(name: str, header: str, table: Iterable[Row]) -> None:
    with (REFERENCE / name).open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(header.split())
        for row in table:
            writer.writerow(c if isinstance(c, str) else f"{c:.10g}" for c in row)


def main() -> None:
    write_equations()
    rng = random.Random(1)
    write_table(
        "refrigerant-saturation.csv",
        "fluid pressure t_bubble h_bubble rho_bubble t_dew h_dew rho_dew",
        (row for fluid in REFRIGERANTS for row in fluid.saturation_rows(rng)),
    )
    write_table(
        "refrigerant-states.csv",
        "fluid pressure temperature enthalpy density heat_capacity",
        (row for fluid in REFRIGERANTS for row in fluid.state_rows(rng)),
    )


if __name__ == "__main__":
    main()
