"""Fit the refrigerants' viscosity and conductivity, and write their reference values.

    pip install -r scripts/requirements.txt
    python scripts/refrigerant_transport.py

Writes src/physics/fluid/refrigerant/transport_fits.rs and
tests/fixtures/reference/refrigerant-transport-{states,saturation,refprop}.csv.

The source is CoolProp. ln μ, and ln k without its critical term, are fitted as
polynomials in ln T and ρ; the critical term keeps its published form. For three
fluids CoolProp has only estimates, which miss NIST's REFPROP by over 5 %. Those are scaled
to the `thermo` package's fits of REFPROP's dilute gas and saturated liquid.
"""

import contextlib
import json
import math
import random
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import CoolProp.CoolProp as CP
import numpy as np
import thermo  # type: ignore[import-untyped]
from numpy.polynomial import Polynomial
from numpy.typing import NDArray
from refrigerants import (
    KELVIN,
    REFRIGERANTS,
    ROOT,
    Json,
    Refrigerant,
    Row,
    number,
    pairs,
    write_table,
)

Array = NDArray[np.float64]

BOLTZMANN = 1.3806488e-23
# A surface gets the lowest degree that fits this closely, or else the highest.
CLOSE_ENOUGH = 0.002
DEGREES = range(4, 13)
LOWEST_PRESSURE = 10.0
# Of a dilute gas. Some conductivities are straight lines, which fall to nothing when cold.
HIGHEST_PRANDTL = 0.9
# The spans of T/Tc and ρ/ρc in which nothing is checked. It is wider for the blends,
# whose correlations have no critical term.
NEAR_CRITICAL = ((0.998, 1.002), (0.5, 1.5))
NEAR_CRITICAL_BLEND = ((0.95, 1.1), (0.25, 1.9))
# Olchowy and Sengers's constants, where a correlation gives none of its own.
USUAL_CRITICAL = {"R0": 1.03, "GAMMA": 0.0496, "zeta0": 1.94e-10, "qD": 2e9}
NU, GAMMA = 0.63, 1.239

SCALED = {("R22", "V"), ("R22", "L"), ("R1233zd(E)", "V"), ("R32", "L")}
# In kg/m³. Below it, a vapour is within about 1 % of the dilute gas.
DILUTE = 10.0
# Below this, in K, CoolProp's conductivity of R32's vapour falls with the density, and
# then has no answer.
R32_FAILS = 250.0
THIN = [0.001, 0.003, 0.01, 0.03, 0.1, 0.5]
THERMO = {
    "V": (thermo.ViscosityGas, thermo.ViscosityLiquid),
    "L": (thermo.ThermalConductivityGas, thermo.ThermalConductivityLiquid),
}
# CoolProp has none. This is usually credited to Kondou et al. (2015), which was not at hand.
R1233ZD_TENSION = {"Tc": 438.75, "a": [0.06195], "n": [1.277]}


@dataclass(frozen=True)
class Sample:
    kelvin: float
    pressure: float
    density: float
    viscosity: float
    # The conductivity is the sum of these two.
    background: float
    critical: float

    @property
    def conductivity(self) -> float:
        return self.background + self.critical


@dataclass(frozen=True)
class Transport:
    fluid: Refrigerant

    @cached_property
    def data(self) -> Json:
        """CoolProp's, with one model of each property."""
        data: Json = json.loads(json.dumps(self.fluid.data))
        for key, models in data["TRANSPORT"].items():
            if isinstance(models, list):
                # R22's first viscosity is 22 % low in the liquid, and its dilute gas
                # puts the vapour's conductivity 8 % high. The second is Klein's (1997).
                data["TRANSPORT"][key] = models[self.fluid.name == "R22"]
        return data

    @cached_property
    def state(self) -> Any:
        name = self.fluid.name
        if name == "R22":
            name = "R22-Klein"
            info = {**self.data["INFO"], "NAME": name, "CAS": name, "ALIASES": []}
            copy = {**self.data, "INFO": {**info, "REFPROP_NAME": "N/A"}}
            CP.add_fluids_as_JSON("HEOS", json.dumps([copy]))
        return CP.AbstractState("HEOS", name)

    @cached_property
    def critical_point(self) -> tuple[float, float, float]:
        """T, p and ρ."""
        t, p, rho = (self.fluid.constant(k) for k in ("Tcrit", "pcrit", "rhocrit"))
        return t, p, rho

    @cached_property
    def critical_constants(self) -> Json | None:
        if self.fluid.kind == "Blend":
            return None
        own = self.data["TRANSPORT"]["conductivity"].get("critical", {})
        return {**USUAL_CRITICAL, "T_ref": 1.5 * self.critical_point[0], **own}

    @property
    def unchecked(self) -> tuple[list[float], list[float]]:
        """In K and kg/m³."""
        is_blend = self.fluid.kind == "Blend"
        t, rho = NEAR_CRITICAL_BLEND if is_blend else NEAR_CRITICAL
        tc, _, rhoc = self.critical_point
        return [tc * share for share in t], [rhoc * share for share in rho]

    def is_near_critical(self, sample: Sample) -> bool:
        (cold, hot), (thin, dense) = self.unchecked
        return cold < sample.kelvin < hot and thin < sample.density < dense

    @cached_property
    def coldest_vapour(self) -> float:
        """In K. Below it, the source's conductivity is too low for any dilute gas."""
        for kelvin in range(
            int(self.critical_point[0]), int(self.fluid.kelvins[0]), -1
        ):
            gas = self.sample(kelvin, THIN[0])
            self.move_to(kelvin, THIN[0])
            if gas.viscosity * self.state.cpmass() / gas.conductivity > HIGHEST_PRANDTL:
                return kelvin + 1
        return 0

    def is_checked(self, sample: Sample) -> bool:
        is_vapour = sample.density < self.unchecked[1][0]
        is_too_cold = is_vapour and sample.kelvin < self.coldest_vapour
        return not (is_too_cold or self.is_near_critical(sample))

    def move_to(self, kelvin: float, density: float) -> None:
        # A stated phase keeps CoolProp from looking for two.
        self.state.specify_phase(CP.iphase_gas)
        self.state.update(CP.DmassT_INPUTS, density, kelvin)

    def stiffness(self, kelvin: float, density: float) -> float:
        """∂p/∂ρ at constant temperature."""
        self.move_to(kelvin, density)
        return float(self.state.first_partial_deriv(CP.iP, CP.iDmass, CP.iT))

    def critical_term(self, kelvin: float, density: float, viscosity: float) -> float:
        """Olchowy and Sengers's (1989) simplified enhancement of the conductivity."""
        if (own := self.critical_constants) is None:
            return 0.0
        _, pc, rhoc = self.critical_point
        far = own["T_ref"] / kelvin / self.stiffness(own["T_ref"], density)
        excess = pc * density / rhoc**2 * (1 / self.stiffness(kelvin, density) - far)
        if excess <= 0:
            return 0.0
        cp, cv = self.state.cpmass(), self.state.cvmass()
        length = own["zeta0"] * (excess / own["GAMMA"]) ** (NU / GAMMA)
        y = length * own["qD"]
        omega = (1 - cv / cp) * math.atan(y) + cv / cp * y
        omega += math.expm1(-1 / (1 / y + (y * rhoc / density) ** 2 / 3))
        diffusivity = (
            own["R0"] * BOLTZMANN * kelvin / (6 * math.pi * viscosity * length)
        )
        return float(density * cp * diffusivity * 2 / math.pi * omega)

    def unscaled(self, kelvin: float, density: float) -> Sample:
        self.move_to(kelvin, density)
        p, mu, k = self.state.p(), self.state.viscosity(), self.state.conductivity()
        critical = self.critical_term(kelvin, density, mu)
        return Sample(kelvin, p, density, mu, k - critical, critical)

    def first_known(self, kelvin: float, densities: list[float]) -> Sample | None:
        for density in densities:
            with contextlib.suppress(ValueError):
                return self.unscaled(kelvin, density)
        return None

    def refprop(self, key: str, is_liquid: bool, kelvin: float) -> float:
        return float(
            self.thermo_curves[key][is_liquid].calculate(kelvin, "REFPROP_FIT")
        )

    @cached_property
    def thermo_curves(self) -> dict[str, list[Any]]:
        cas = self.fluid.data["INFO"]["CAS"]
        return {key: [c(CASRN=cas) for c in kinds] for key, kinds in THERMO.items()}

    def liquid_density(self, kelvin: float) -> float:
        return self.fluid.at("D", "T", kelvin, "Q", 0)

    def scale(self, key: str) -> Callable[[float, float], float]:
        """REFPROP over CoolProp: by T in the gas, by ρ in the liquid, blended between."""
        if (self.fluid.name, key) not in SCALED:
            return lambda _kelvin, _density: 1.0

        def curve(is_liquid: bool, top: float) -> Callable[[float], float]:
            low, high = self.thermo_curves[key][is_liquid].T_limits["REFPROP_FIT"]
            xs, ratios = [], []
            for t in np.linspace(max(low, self.fluid.kelvins[0]), min(high, top), 60):
                own = self.first_known(
                    t, [self.liquid_density(t)] if is_liquid else THIN
                )
                if own is None:
                    continue
                wanted = self.refprop(key, is_liquid, t)
                xs.append(own.density if is_liquid else t)
                ratios.append(
                    wanted / own.viscosity
                    if key == "V"
                    else (wanted - own.critical) / own.background
                )
            fit = Polynomial.fit(xs, ratios, 5)
            return lambda x: float(fit(min(max(x, min(xs)), max(xs))))

        warmest = 0.95 * self.critical_point[0]
        gas, liquid = curve(False, self.fluid.kelvins[1]), curve(True, warmest)
        thinnest = self.liquid_density(warmest)

        def blended(kelvin: float, density: float) -> float:
            x = min(density / thinnest, 1)
            share = x * x * (3 - 2 * x)
            return (1 - share) * gas(kelvin) + share * liquid(density)

        return blended

    @cached_property
    def scales(self) -> list[Callable[[float, float], float]]:
        return [self.scale(key) for key in "VL"]

    def dilute(self, kelvin: float, density: float) -> Sample:
        """For a cold, thin vapour, where CoolProp's corresponding states have no answer."""
        self.move_to(kelvin, density)
        is_scaled = (self.fluid.name, "V") in SCALED
        mu = self.refprop("V", False, kelvin) if is_scaled else self.state.viscosity()
        k = self.refprop("L", False, kelvin)
        return Sample(kelvin, self.state.p(), density, mu, k, 0.0)

    def sample(self, kelvin: float, density: float) -> Sample:
        if self.fluid.name == "R32" and kelvin < R32_FAILS and density < DILUTE:
            return self.dilute(kelvin, density)
        try:
            own = self.unscaled(kelvin, density)
        except ValueError:
            if density > DILUTE:
                raise
            return self.dilute(kelvin, density)
        of_mu, of_k = (scale(kelvin, density) for scale in self.scales)
        mu, k = own.viscosity * of_mu, own.background * of_k
        return Sample(kelvin, own.pressure, density, mu, k, own.critical / of_mu)

    def draw(self, rng: random.Random) -> tuple[float, float]:
        """T and ρ of a liquid, a vapour or a supercritical state, often by the dome."""
        (low, high), (tc, pc, rhoc) = self.fluid.kelvins, self.critical_point
        top, kind = self.fluid.highest_pressure, rng.randrange(6)
        share = rng.choice([rng.random(), rng.random() ** 4])
        if kind == 0:
            return tc * (1 + 0.06 * share), rhoc * rng.uniform(0.2, 2)
        if kind == 1:
            t = tc * (high / tc) ** ((1 - math.cos(math.pi * rng.random())) / 2)
            p = rng.choice([top * (1 - share), top * (1e3 / top) ** rng.random()])
            return t, self.fluid.at("D", "T", t, "P", p)
        t = low + (tc - low) * (1 - math.cos(math.pi * rng.uniform(0.01, 0.98))) / 2
        if kind <= 3:
            dew = self.fluid.at("P", "T", t, "Q", 1)
            p = max(0.999 * dew * (1 - share), min(LOWEST_PRESSURE, dew / 2))
            return t, self.fluid.at("D", "T", t, "P|gas", p)
        bubble = min(1.001 * self.fluid.at("P", "T", t, "Q", 0), 1.001 * pc)
        p = bubble + (top - bubble) * rng.choice([share, 1 - share])
        return t, self.fluid.at("D", "T", t, "P|liquid", p)

    def samples(self, rng: random.Random, count: int) -> list[Sample]:
        found: list[Sample] = []
        refused = 0
        while len(found) < count:
            try:
                sample = self.sample(*self.draw(rng))
            except ValueError:
                refused += 1
                if refused > count:
                    raise
                continue
            in_range = sample.kelvin < self.fluid.kelvins[1]
            if in_range and 1 < sample.pressure < self.fluid.highest_pressure:
                found.append(sample)
        if refused:
            print(
                f"{self.fluid.name}: CoolProp refused {refused} states beside {count}"
            )
        return found

    def surface(self, x: Array, y: Array, values: Array, what: str) -> str:
        """ln of the values, as rows in powers of x, one for each power of y."""
        for degree in DEGREES:
            rows = [range(degree + 1 - j) for j in range(degree + 1)]
            terms = np.array([x**i * y**j for j, row in enumerate(rows) for i in row]).T
            weights = np.ones(len(x))
            # Lawson's reweighting moves least squares towards the least worst error.
            for _ in range(6):
                root = np.sqrt(weights)
                wanted = np.log(values) * root
                solution = np.linalg.lstsq(terms * root[:, None], wanted, 1e-8)[0]
                errors = np.abs(terms @ solution - np.log(values))
                weights *= 0.5 + errors / errors.max()
            if errors.max() < CLOSE_ENOUGH:
                break
        print(f"{self.fluid.name} {what}: degree {degree}, {100 * errors.max():.2f} %")
        each = iter(solution)
        lines = (", ".join(f"{next(each):.10e}" for _ in row) for row in rows)
        return "&[\n" + "".join(f"        &[{line}],\n" for line in lines) + "    ]"

    def critical_rust(self, densest: float) -> str:
        if (own := self.critical_constants) is None:
            return "None"
        _, pc, rhoc = self.critical_point
        densities = np.linspace(1e-6, densest, 200)
        far = np.log([self.stiffness(own["T_ref"], rho) for rho in densities])
        fit = np.polynomial.polynomial.polyfit(2 * densities / densest - 1, far, 10)
        return f"""Some(CriticalTerm {{
        pressure: {number(pc)},
        density: {number(rhoc)},
        amplitude: {number(own["R0"])},
        susceptibility: {number(own["GAMMA"])},
        length: {number(own["zeta0"])},
        cutoff: {number(own["qD"])},
        far_kelvin: {number(own["T_ref"])},
        ln_far_stiffness: &[{", ".join(f"{c:.10e}" for c in fit)}],
    }})"""

    @property
    def tension(self) -> Json:
        if self.fluid.name == "R1233zd(E)":
            return R1233ZD_TENSION
        curve: Json = self.data["ANCILLARIES"]["surface_tension"]
        return curve

    def rust(self) -> str:
        samples = self.samples(random.Random(f"fit {self.fluid.name}"), 4000)
        if self.critical_constants is not None:
            samples = [s for s in samples if not self.is_near_critical(s)]
        low, high = (math.log(kelvin) for kelvin in self.fluid.kelvins)
        densest = float(math.ceil(1.002 * max(s.density for s in samples)))
        x = (2 * np.log([s.kelvin for s in samples]) - low - high) / (high - low)
        y = np.array([2 * s.density / densest - 1 for s in samples])
        kelvins, densities = (", ".join(map(number, span)) for span in self.unchecked)
        terms = list(zip(self.tension["a"], self.tension["n"], strict=True))
        return f"""
pub const {self.fluid.constant_name}: TransportFit = TransportFit {{
    ln_kelvins: [{number(low)}, {number(high)}],
    densest: {number(densest)},
    ln_viscosity: {self.surface(x, y, np.array([s.viscosity for s in samples]), "μ")},
    ln_conductivity: {self.surface(x, y, np.array([s.background for s in samples]), "k")},
    critical: {self.critical_rust(densest)},
    unchecked_kelvins: [{kelvins}],
    unchecked_densities: [{densities}],
    coldest_vapour: {number(self.coldest_vapour)},
    tension_kelvin: {number(self.tension["Tc"])},
    tension: {pairs(terms)},
}};
"""

    def state_rows(self) -> Iterator[Row]:
        for s in self.samples(random.Random(f"check {self.fluid.name}"), 150):
            if self.is_checked(s):
                t = s.kelvin - KELVIN
                yield [self.fluid.name, s.pressure, t, s.viscosity, s.conductivity]

    def saturation_rows(self) -> Iterator[Row]:
        """From one end to the other of what is checked."""
        rng = random.Random(f"saturation {self.fluid.name}")
        low = max(self.fluid.kelvins[0], self.coldest_vapour) + 0.01
        high = self.unchecked[0][0]
        # A blend's dew point is above its bubble point, and must be checked too.
        high = self.fluid.at("T", "P", self.fluid.at("P", "T", high, "Q", 1), "Q", 0)
        for t in [low, high - 0.01, *(rng.uniform(low, high) for _ in range(18))]:
            p = float(f"{self.fluid.at('P', 'T', t, 'Q', 0):.8g}")
            ends = [
                [self.fluid.at(key, "P", p, "Q", q) for key in "TD"] for q in (0, 1)
            ]
            both = [self.sample(*end) for end in ends]
            if self.tension is R1233ZD_TENSION:
                own = self.tension
                sigma = own["a"][0] * (1 - t / own["Tc"]) ** own["n"][0]
            else:
                sigma = self.fluid.at("I", "T", t, "Q", 0)
            transport = (x for s in both for x in (s.viscosity, s.conductivity))
            yield [self.fluid.name, p, *transport, sigma]

    def refprop_rows(self) -> Iterator[Row]:
        """The saturated liquid and the gas at 1 kPa, from 0.65 to 0.9 of Tc."""
        if self.fluid.kind == "Blend":
            return
        rng = random.Random(f"refprop {self.fluid.name}")
        tc = self.critical_point[0]
        for _ in range(12):
            t = rng.uniform(max(0.65 * tc, self.fluid.kelvins[0]), 0.9 * tc)
            values = (self.refprop(k, wet, t) for wet in (True, False) for k in "VL")
            yield [self.fluid.name, t - KELVIN, *values]


def main() -> None:
    fluids = [Transport(fluid) for fluid in REFRIGERANTS]
    (ROOT / "src/physics/fluid/refrigerant/transport_fits.rs").write_text(
        "//! Written by `scripts/refrigerant_transport.py`; change that, not this.\n\n"
        "use super::transport::{CriticalTerm, TransportFit};\n"
        + "".join(fluid.rust() for fluid in fluids),
        encoding="utf-8",
    )
    write_table(
        "refrigerant-transport-states.csv",
        "fluid pressure temperature viscosity conductivity",
        (row for fluid in fluids for row in fluid.state_rows()),
    )
    write_table(
        "refrigerant-transport-saturation.csv",
        "fluid pressure mu_liquid k_liquid mu_vapour k_vapour surface_tension",
        (row for fluid in fluids for row in fluid.saturation_rows()),
    )
    write_table(
        "refrigerant-transport-refprop.csv",
        "fluid temperature mu_liquid k_liquid mu_gas k_gas",
        (row for fluid in fluids for row in fluid.refprop_rows()),
    )


if __name__ == "__main__":
    main()
