"""Integrate condensers and evaporators along their length, with CoolProp, ht and fluids.

    python scripts/two_phase_reference.py > tests/fixtures/reference/two-phase-ratings.json
    python scripts/two_phase_reference.py --time

hxrig cuts the duty into cells and asks what area each needs. This steps along the area and asks what duty each step
passes. On wet fins it also steps through the coil's depth, and solves each fin's equation with its condensate.
`--time` prints the first condenser's rig file, and the seconds that it takes here.
"""

import json
import math
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass

import fluids
import ht
import numpy as np
from CoolProp.CoolProp import HAPropsSI, PropsSI
from scipy.optimize import brentq  # type: ignore[import-untyped]

ICE = 273.15
ATMOSPHERE = 101325.0
GRAVITY = 9.80665
STEPS = 200

Rated = dict[str, float | str]


@dataclass
class Phase:
    rho: float
    mu: float
    k: float
    cp: float

    @classmethod
    def at(cls, fluid: str, pressure: float, name: str, value: float) -> "Phase":
        return cls(*PropsSI(["D", "V", "L", "C"], "P", pressure, name, value, fluid))

    @property
    def pr(self) -> float:
        return self.mu * self.cp / self.k


class State:
    """A refrigerant at one place. In one phase, `liquid` and `vapour` are both that phase."""

    def __init__(self, fluid: str, pressure: float, enthalpy: float) -> None:
        self.fluid, self.pressure = fluid, pressure
        kelvin, self.x = PropsSI(["T", "Q"], "P", pressure, "H", enthalpy, fluid)
        self.t: float = kelvin - ICE
        self.has_two_phases = 0 <= self.x <= 1
        if not self.has_two_phases:
            self.liquid = self.vapour = Phase.at(fluid, pressure, "H", enthalpy)
            return
        self.liquid, self.vapour = (Phase.at(fluid, pressure, "Q", x) for x in (0, 1))
        bubble, dew = (PropsSI("H", "P", pressure, "Q", x, fluid) for x in (0, 1))
        self.latent: float = dew - bubble
        self.held = min(max(self.x, 0.01), 0.99)

    def momentum_volume(self) -> float:
        if not self.has_two_phases or self.x in (0, 1):
            return 1 / (self.vapour if self.x == 1 else self.liquid).rho
        x, rho_l, rho_v = self.x, self.liquid.rho, self.vapour.rho
        void = fluids.Zivi(x, rho_l, rho_v)
        return float(x * x / (rho_v * void) + (1 - x) ** 2 / (rho_l * (1 - void)))


def liquid_only(at: State, flux: float, bore: float) -> float:
    nusselt = ht.turbulent_Dittus_Boelter(flux * bore / at.liquid.mu, at.liquid.pr)
    return float(nusselt * at.liquid.k / bore)


def cavallini(at: State, flux: float, bore: float, difference: float) -> float:
    liquid, vapour, x = at.liquid, at.vapour, at.held
    h_lo, mu = liquid_only(at, flux, bore), vapour.mu / liquid.mu
    gain = x**0.817 * (liquid.rho / vapour.rho) ** 0.3685 * mu**-0.2363
    annular = h_lo * (1 + 1.128 * gain * (1 - mu) ** 2.144 * liquid.pr**-0.1)
    xtt = fluids.Lockhart_Martinelli_Xtt(
        x, liquid.rho, vapour.rho, liquid.mu, vapour.mu
    )
    limit = 1.6 if at.fluid == "R290" else 2.6
    jt = ((7.5 / (4.3 * xtt**1.111 + 1)) ** -3 + limit**-3) ** (-1 / 3)
    j = x * flux / math.sqrt(GRAVITY * bore * vapour.rho * (liquid.rho - vapour.rho))
    if j > jt:
        return float(annular)
    weight = liquid.k**3 * liquid.rho * (liquid.rho - vapour.rho) * GRAVITY
    falling = 0.725 * (weight * at.latent / (liquid.mu * bore * difference)) ** 0.25
    pool = (1 - x**0.087) * h_lo
    stratified = falling / (1 + 0.741 * ((1 - x) / x) ** 0.3321) + pool
    return float((annular * (jt / j) ** 0.8 - stratified) * j / jt + stratified)


def gungor_winterton(at: State, flux: float, bore: float, heat_flux: float) -> float:
    x, boiling = at.held, heat_flux / (flux * at.latent)
    lighter = (x / (1 - x)) ** 0.75 * (at.liquid.rho / at.vapour.rho) ** 0.41
    gain = 1 + 3000 * boiling**0.86 + 1.12 * lighter
    froude = flux**2 / (at.liquid.rho**2 * GRAVITY * bore)
    stratified = froude ** (0.1 - 2 * froude) if froude < 0.05 else 1
    return float(liquid_only(at, flux, bore) * (1 - x) ** 0.8 * gain * stratified)


def amalfi(at: State, flux: float, bore: float, heat_flux: float) -> float:
    """For chevrons at 60 degrees."""
    liquid, vapour, x, angle = at.liquid, at.vapour, at.held, 60 / 70
    sigma = PropsSI("I", "P", at.pressure, "Q", 0, at.fluid)
    bond = (liquid.rho - vapour.rho) * GRAVITY * bore**2 / sigma
    boiling, denser = heat_flux / (flux * at.latent), liquid.rho / vapour.rho
    if bond < 4:
        weber = flux**2 * bore * (x / vapour.rho + (1 - x) / liquid.rho) / sigma
        nusselt = 982 * angle**1.101 * weber**0.315 * boiling**0.32 * denser**-0.224
    else:
        re_v, re_lo = flux * x * bore / vapour.mu, flux * bore / liquid.mu
        nusselt = 18.495 * angle**0.248 * re_v**0.135 * re_lo**0.351 * bond**0.235
        nusselt *= boiling**0.198 * denser**-0.223
    return float(nusselt * liquid.k / bore)


def gnielinski(phase: Phase, flux: float, bore: float) -> float:
    re = flux * bore / phase.mu
    nusselt = ht.turbulent_Gnielinski(re, phase.pr, fluids.friction_factor(re))
    return float(nusselt * phase.k / bore)


def gradient(at: State, flux: float, bore: float) -> float:
    """Of the pressure, by friction."""
    liquid, vapour, flow = at.liquid, at.vapour, flux * math.pi * bore**2 / 4
    if not at.has_two_phases:
        return float(fluids.one_phase_dP(flow, liquid.rho, liquid.mu, bore))
    phases = liquid.rho, vapour.rho, liquid.mu, vapour.mu
    return float(fluids.Muller_Steinhagen_Heck(flow, at.held, *phases, bore))


def march(
    slopes: Callable[[list[float]], list[float]], values: list[float], steps: int
) -> list[float]:
    """By the midpoint rule, over a whole of one."""
    for _ in range(steps):
        half = [v + s / steps / 2 for v, s in zip(values, slopes(values), strict=True)]
        values = [v + s / steps for v, s in zip(values, slopes(half), strict=True)]
    return values


def settled(next_value: Callable[[float], float], value: float) -> float:
    while abs((found := next_value(value)) / value - 1) > 1e-4:
        value = found
    return found


def counterflow(
    film: Callable[[State, float], float],
    rest: Callable[[float], float],
    area: float,
    inlet: tuple[str, float, float, float],
    water: tuple[float, float],
) -> float:
    """The duty between a refrigerant at one pressure and water, by shooting.

    The inlet is its fluid, pressure, enthalpy and flow, and the water is its temperature and flow.
    `rest` is the resistance beyond the refrigerant's film, at a temperature of the water.
    """
    (fluid, pressure, first, flow), (t_water, water_flow) = inlet, water
    entering = PropsSI("H", "P", ATMOSPHERE, "T", t_water + ICE, "Water")
    sign = math.copysign(1, t_water - State(fluid, pressure, first).t)

    def miss(duty: float) -> float:
        def slopes(passed: list[float]) -> list[float]:
            heat = min(passed[0], 1.05 * duty)
            at = State(fluid, pressure, first + sign * heat / flow)
            given = entering - sign * (duty - heat) / water_flow
            t = PropsSI("T", "P", ATMOSPHERE, "H", given, "Water") - ICE
            driving, other = max(sign * (t - at.t), 1e-9), rest(t)
            return [area * settled(lambda q: driving / (1 / film(at, q) + other), 5e3)]

        return march(slopes, [0.0], STEPS)[0] - duty

    last = PropsSI("H", "P", pressure, "T", t_water + ICE, fluid)
    most = flow * abs(last - first)
    return float(brentq(miss, 0.3 * most, most, rtol=1e-5))


def plate_evaporator(fluid: str, t_sat: float, flow: float, gap: float) -> Rated:
    length, width, channels, enlargement, water_flow = 0.3, 0.1, 6, 1.17, 0.25
    pressure = PropsSI("P", "T", t_sat + ICE, "Q", 1, fluid)
    bore, section = 2 * gap / enlargement, channels * gap * width

    def martin(phase: Phase, flux: float) -> float:
        nusselt = ht.Nu_plate_Martin(flux * bore / phase.mu, phase.pr, 60)
        return float(nusselt * phase.k / bore)

    def film(at: State, heat_flux: float) -> float:
        if at.has_two_phases:
            return amalfi(at, flow / section, bore, heat_flux)
        return martin(at.vapour, flow / section)

    def rest(t: float) -> float:
        water = Phase.at("Water", ATMOSPHERE, "T", t + ICE)
        return 0.4e-3 / 16 + 1 / martin(water, water_flow / section)

    first = PropsSI("H", "P", pressure, "Q", 0.25, fluid)
    area = (2 * channels - 1) * enlargement * length * width
    duty = counterflow(
        film, rest, area, (fluid, pressure, first, flow), (14, water_flow)
    )
    rig = f"""
hot = {{ fluid = 'water', t_in = '14 degC', flow = '{water_flow} kg/s' }}
cold = {{ fluid = '{fluid}', pressure = '{pressure:.0f} Pa', quality_in = 0.25, flow = '{flow} kg/s' }}
[exchanger]
type = 'plate'
plates = {2 * channels + 1}
plate_length = '{length} m'
plate_width = '{width} m'
plate_gap = '{gap} m'
plate_thickness = '0.4 mm'
plate_conductivity = '16 W/(m K)'
enlargement = {enlargement}
chevron_angle = 60
"""
    return {"rig": rig, "q": duty}


def gas_cooler(pressure: float, water_flow: float) -> Rated:
    bore, outer, length, flow = 0.005, 0.007, 8, 0.02
    flux = flow / (math.pi * bore**2 / 4)
    beyond = bore * math.log(outer / bore) / (2 * 16) + bore / (outer * 5000)
    duty = counterflow(
        lambda at, _: gnielinski(at.vapour, flux, bore),
        lambda _: beyond,
        math.pi * bore * length,
        ("CO2", pressure, PropsSI("H", "P", pressure, "T", 100 + ICE, "CO2"), flow),
        (20, water_flow),
    )
    rig = f"""
hot = {{ fluid = 'CO2', pressure = '{pressure} Pa', dp = '0 Pa', t_in = '100 degC', flow = '{flow} kg/s' }}
cold = {{ fluid = 'water', t_in = '20 degC', flow = '{water_flow} kg/s' }}
[exchanger]
type = 'double-pipe'
arrangement = 'counterflow'
tube_side = 'hot'
tube_id = '{bore} m'
tube_od = '{outer} m'
shell_id = '11 mm'
tube_length = '{length} m'
legs = 1
tube_conductivity = '16 W/(m K)'
h_shell = '5000 W/(m2 K)'
"""
    return {"rig": rig, "q": duty}


class Coil:
    """Plain aluminium fins on staggered copper tubes, twenty to a row and 0.6 m long."""

    BORE, OUTER, THICKNESS, PITCH, CONDUCTIVITY = 8.82e-3, 9.52e-3, 0.12e-3, 2e-3, 200

    def __init__(self, rows: int, circuits: int, h_air: float) -> None:
        self.rows, self.circuits, self.h_air = rows, circuits, h_air
        tubes, collar = 20 * rows, self.OUTER + 2 * self.THICKNESS
        self.length = 0.6 * tubes / circuits
        self.inside = math.pi * self.BORE * 0.6 * tubes
        cell = 0.0254 * 0.022 - math.pi * collar**2 / 4
        self.fins = 2 * cell * tubes * 0.6 / self.PITCH
        self.bare = math.pi * collar * 0.6 * tubes * (1 - self.THICKNESS / self.PITCH)
        self.wall = math.log(self.OUTER / self.BORE) / (2 * math.pi * 380 * 0.6 * tubes)
        # Schmidt's straight fin for a hexagon.
        across, along = 0.0127, math.hypot(0.0127, 0.022) / 2
        ratio = 1.27 * across / (collar / 2) * math.sqrt(along / across - 0.3)
        self.height = collar / 2 * (ratio - 1) * (1 + 0.35 * math.log(ratio))

    def table(self) -> str:
        return f"""[exchanger]
type = 'fin-tube'
tube_length = '0.6 m'
height = '508 mm'
tubes_per_row = 20
rows = {self.rows}
circuits = {self.circuits}
transverse_pitch = '25.4 mm'
longitudinal_pitch = '22 mm'
tube_od = '9.52 mm'
tube_id = '8.82 mm'
tube_conductivity = '380 W/(m K)'
fin_type = 'plain'
fin_density = '500 /m'
fin_thickness = '0.12 mm'
fin_conductivity = '200 W/(m K)'
h_shell = '{self.h_air} W/(m2 K)'
"""

    def follow(
        self,
        passes: Callable[[State, float], list[float]],
        inlet: tuple[str, float, float, float],
        steps: int,
    ) -> list[float]:
        """The heat gained, the pressure lost, and whatever else the coil `passes` at a state and a mass flux."""
        fluid, pressure, first, flow = inlet
        flux = flow / (self.circuits * math.pi * self.BORE**2 / 4)
        entering = State(fluid, pressure, first).momentum_volume()
        faster = 0.0

        def slopes(sums: list[float]) -> list[float]:
            nonlocal faster
            at = State(fluid, pressure - sums[1] - faster, first + sums[0] / flow)
            faster = flux**2 * (at.momentum_volume() - entering)
            heat, water = passes(at, flux)
            return [heat, self.length * gradient(at, flux, self.BORE), water]

        heat, friction, water = march(slopes, [0.0] * 3, steps)
        return [heat, friction + faster, water]


def condenser(fluid: str, flow: float, circuits: int) -> Rated:
    coil, air_flow, t_air = Coil(2, circuits, 60), 0.6, 30
    pressure = PropsSI("P", "T", 45 + ICE, "Q", 1, fluid)
    capacity = air_flow * PropsSI("C", "P", ATMOSPHERE, "T", 35 + ICE, "Air")
    x = coil.height * math.sqrt(2 * coil.h_air / (coil.CONDUCTIVITY * coil.THICKNESS))
    rest = coil.wall + 1 / (coil.h_air * (coil.bare + coil.fins * math.tanh(x) / x))

    def passes(at: State, flux: float) -> list[float]:
        def duty(h: float) -> float:
            ua = 1 / (rest + 1 / (h * coil.inside))
            return -capacity * math.expm1(-ua / capacity) * (at.t - t_air)

        def film(h: float) -> float:
            return cavallini(at, flux, coil.BORE, duty(h) / (h * coil.inside))

        if at.has_two_phases:
            return [-duty(settled(film, 2000)), 0]
        return [-duty(gnielinski(at.liquid, flux, coil.BORE)), 0]

    first = PropsSI("H", "P", pressure, "T", 70 + ICE, fluid)
    heat, drop, _ = coil.follow(passes, (fluid, pressure, first, flow), STEPS)
    rig = f"""
hot = {{ fluid = '{fluid}', pressure = '{pressure:.0f} Pa', t_in = '70 degC', flow = '{flow} kg/s' }}
cold = {{ fluid = 'air', t_in = '{t_air} degC', flow = '{air_flow} kg/s' }}
"""
    return {"rig": rig + coil.table(), "q": -heat, "dp_tube": drop}


SURFACES = np.arange(-10, 45, 0.25)
SATURATED = [HAPropsSI("W", "T", t + ICE, "P", ATMOSPHERE, "R", 1) for t in SURFACES]


def from_air(coil: Coil, air: list[float], t: float) -> tuple[float, float]:
    """The heat flux and the flux of water to a surface at t. What the condensate takes away is left out of the first."""
    t_air, ratio = air
    cp = 1006 + 1860 * ratio
    water = coil.h_air / cp * max(ratio - float(np.interp(t, SURFACES, SATURATED)), 0)
    return coil.h_air * (t_air - t) + water * (2501e3 - 2326 * t), water


def finned(coil: Coil, air: list[float], tip: float) -> list[float]:
    """For fins whose tips are at this temperature: their base's, and the whole coil's heat, water and sensible heat."""

    def slopes(fin: list[float]) -> list[float]:
        heat, water = from_air(coil, air, fin[0])
        fall = 2 * coil.height**2 * fin[1] / (coil.CONDUCTIVITY * coil.THICKNESS)
        return [-fall, heat, water, coil.h_air * (air[0] - fin[0])]

    base, *on_fins = march(slopes, [tip, 0, 0, 0], 8)
    on_tubes = [*from_air(coil, air, base), coil.h_air * (air[0] - base)]
    both = zip(on_fins, on_tubes, strict=True)
    return [base, *(coil.fins * fin + coil.bare * tube for fin, tube in both)]


def wet_evaporator(fluid: str, t_sat: float, flow: float, ratio: float) -> Rated:
    coil, dry_flow, t_air = Coil(3, 5, 55), 0.5, 27.0
    pressure = PropsSI("P", "T", t_sat + ICE, "Q", 1, fluid)

    def through_depth(t: float, h: float) -> list[float]:
        inside = coil.wall + 1 / (h * coil.inside)

        def slopes(air: list[float]) -> list[float]:
            def miss(tip: float) -> float:
                base, heat, *_ = finned(coil, air[:2], tip)
                return base - t - heat * inside

            tip = brentq(miss, t - 1, air[0] + 1, xtol=1e-5)
            _, heat, water, sensible = finned(coil, air[:2], tip)
            cp = 1006 + 1860 * air[1]
            return [-sensible / (dry_flow * cp), -water / dry_flow, heat]

        _, leaving, heat = march(slopes, [t_air, ratio, 0], 8)
        return [heat, dry_flow * (ratio - leaving)]

    def passes(at: State, flux: float) -> list[float]:
        def film(h: float) -> float:
            heat_flux = through_depth(at.t, h)[0] / coil.inside
            return gungor_winterton(at, flux, coil.BORE, heat_flux)

        if at.has_two_phases:
            return through_depth(at.t, settled(film, 3000))
        return through_depth(at.t, gnielinski(at.vapour, flux, coil.BORE))

    first = PropsSI("H", "P", pressure, "Q", 0.25, fluid)
    heat, drop, water = coil.follow(passes, (fluid, pressure, first, flow), 100)
    rig = f"""
hot = {{ fluid = 'air', t_in = '{t_air} degC', humidity_ratio = {ratio}, flow = '{dry_flow * (1 + ratio):.5f} kg/s' }}
cold = {{ fluid = '{fluid}', pressure = '{pressure:.0f} Pa', quality_in = 0.25, flow = '{flow} kg/s' }}
"""
    return {
        "rig": rig + coil.table(),
        "q": heat,
        "dp_tube": drop,
        "m_condensate": water,
    }


def main() -> None:
    if "--time" in sys.argv:
        State("R134a", 1e6, 3e5)
        start = time.perf_counter()
        rated = condenser("R134a", 0.03, 2)
        print(json.dumps({"seconds": time.perf_counter() - start, **rated}))
        return
    cases = {
        "plate evaporator, to superheat": plate_evaporator("R134a", 4, 0.022, 0.002),
        "plate evaporator, flooded": plate_evaporator("R410A", 6, 0.035, 0.002),
        "plate evaporator, narrow": plate_evaporator("R290", 5, 0.014, 0.001),
        "condenser, subcooled": condenser("R134a", 0.03, 2),
        "condenser, partial, with a large drop": condenser("R134a", 0.04, 1),
        "condenser, stratified": condenser("R290", 0.016, 4),
        "gas cooler, with an inner pinch": gas_cooler(8.5e6, 0.02),
        "gas cooler": gas_cooler(10e6, 0.03),
        "wet evaporator, to superheat": wet_evaporator("R134a", 6, 0.06, 0.013),
        "wet evaporator, flooded": wet_evaporator("R410A", 6, 0.1, 0.015),
        "wet evaporator, partly wet": wet_evaporator("R32", 8, 0.045, 0.0095),
    }
    print(json.dumps(cases, indent=1))


if __name__ == "__main__":
    main()
