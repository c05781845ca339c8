"""Work out condensers, evaporators and wet coils with CoolProp, for the tests to compare with.

python scripts/phase_change_cases.py > tests/fixtures/reference/phase-change.json
"""

import itertools
import json
import math
from dataclasses import dataclass

from CoolProp.CoolProp import HAPropsSI, PropsSI

ICE = 273.15
ATMOSPHERE = 101325.0
STEPS = 4000

Case = dict[str, object]


@dataclass
class Side:
    """A refrigerant between two states, against water."""

    fluid: str
    pressures: tuple[float, float]
    enthalpies: tuple[float, float]
    flow: float

    def temperature(self, share: float) -> float:
        """In °C, once this share of the duty has passed."""
        pressure, enthalpy = (
            a + share * (b - a) for a, b in (self.pressures, self.enthalpies)
        )
        if pressure < PropsSI("pcrit", self.fluid):
            liquid, vapour = (saturated(self.fluid, pressure, x, "H") for x in (0, 1))
            if liquid <= enthalpy <= vapour:
                bubble, dew = (saturated(self.fluid, pressure, x, "T") for x in (0, 1))
                return (
                    bubble
                    + (dew - bubble) * (enthalpy - liquid) / (vapour - liquid)
                    - ICE
                )
        return float(PropsSI("T", "P", pressure, "H", enthalpy, self.fluid)) - ICE


def saturated(fluid: str, pressure: float, quality: float, wanted: str) -> float:
    return float(PropsSI(wanted, "P", pressure, "Q", quality, fluid))


def enthalpy(fluid: str, pressure: float, celsius: float) -> float:
    return float(PropsSI("H", "P", pressure, "T", celsius + ICE, fluid))


def water_table(name: str, duty: float, ends: tuple[float, float]) -> str:
    """The table of a water stream that exchanges just this duty."""
    first, last = (enthalpy("Water", ATMOSPHERE, end) for end in ends)
    return (
        f"[{name}]\nfluid = 'water'\nt_in = '{ends[0]} degC'\nt_out = '{ends[1]} degC'\n"
        f"flow = '{duty / abs(last - first):.8g} kg/s'\n"
    )


def against_water(
    name: str,
    keys: str,
    side: Side,
    water: tuple[float, float],
    extra: dict[str, float],
    arrangement: str = "counterflow",
) -> Case:
    duty = side.flow * abs(side.enthalpies[0] - side.enthalpies[1])
    own, other = ("hot", "cold") if water[1] > water[0] else ("cold", "hot")
    first, last = water if arrangement == "parallel" else water[::-1]
    differences = [
        abs(side.temperature(step / STEPS) - (first + (last - first) * step / STEPS))
        for step in range(STEPS + 1)
    ]
    steps = itertools.pairwise(differences)
    ua = duty / STEPS * math.fsum(2 / (a + b) for a, b in steps)
    rig = (
        f"[{own}]\n{keys}\nflow = '{side.flow} kg/s'\n{water_table(other, duty, water)}"
        f"[exchanger]\ntype = 'generic'\narrangement = '{arrangement}'\n"
    )
    expected = {f"q_{own}": duty, "ua": ua, "pinch": min(differences), **extra}
    return {"name": name, "rig": rig, "expected": expected}


def by_temperatures(
    name: str,
    fluid: tuple[str, str],
    pressures: tuple[float, float],
    ends: tuple[float, float],
    water: tuple[float, float],
    arrangement: str = "counterflow",
) -> Case:
    """A hot side whose ends are a vapour and a liquid. `fluid` is hxrig's name and CoolProp's."""
    own, known = fluid
    first, last = (enthalpy(known, p, t) for p, t in zip(pressures, ends, strict=True))
    keys = (
        f"fluid = '{own}'\npressure = '{pressures[0]} Pa'\n"
        f"t_in = '{ends[0]} degC'\nt_out = '{ends[1]} degC'"
    )
    if pressures[0] != pressures[1]:
        keys += f"\npressure_out = '{pressures[1]} Pa'"
    extra = {}
    if pressures[0] < PropsSI("pcrit", known):
        mean = sum(pressures) / 2
        extra = {
            "t_sat": sum(saturated(known, mean, x, "T") for x in (0, 1)) / 2 - ICE,
            "superheat": ends[0] + ICE - saturated(known, pressures[0], 1, "T"),
            "subcooling": saturated(known, pressures[1], 0, "T") - ICE - ends[1],
        }
    side = Side(known, pressures, (first, last), 0.02)
    return against_water(name, keys, side, water, extra, arrangement)


def evaporator(
    name: str, fluid: str, valve: float, pressures: tuple[float, float]
) -> Case:
    first, last = enthalpy(fluid, valve, 35.0), enthalpy(fluid, pressures[1], 13.0)
    side = Side(fluid, pressures, (first, last), 0.03)
    liquid, vapour = (saturated(fluid, pressures[0], x, "H") for x in (0, 1))
    keys = (
        f"fluid = '{fluid}'\npressure = '{pressures[0]} Pa'\n"
        f"dp = '{pressures[0] - pressures[1]} Pa'\n"
        f"t_valve = '35 degC'\npressure_valve = '{valve} Pa'\nt_out = '13 degC'"
    )
    dew = saturated(fluid, sum(pressures) / 2, 1, "T") - ICE
    is_blend = fluid.startswith("R4")
    extra = {
        "quality_in": (first - liquid) / (vapour - liquid),
        "t_cold_in": side.temperature(0.0),
        "t_sat": (dew + side.temperature(0.0)) / 2 if is_blend else dew,
        "superheat": 13.0 + ICE - saturated(fluid, pressures[1], 1, "T"),
    }
    return against_water(name, keys, side, (20.0, 14.0), extra)


def partial_condenser() -> Case:
    first, last = (saturated("Propane", 1.5e6, x, "H") for x in (0.9, 0.25))
    keys = (
        "fluid = 'propane'\npressure = '15 bar'\nquality_in = 0.9\nquality_out = '25 %'"
    )
    side = Side("Propane", (1.5e6, 1.5e6), (first, last), 0.02)
    return against_water(
        "part condensation", keys, side, (25.0, 35.0), {"quality_out": 0.25}
    )


def wet_coil(
    name: str, keys: str, states: tuple[tuple[float, float], ...], dry: float
) -> Case:
    """`states` are the inlet's and the outlet's temperature and humidity ratio."""
    (t_in, w_in), (t_out, w_out) = states

    def per_dry_air(celsius: float, ratio: float) -> float:
        return float(HAPropsSI("H", "T", celsius + ICE, "P", ATMOSPHERE, "W", ratio))

    bulb = HAPropsSI("B", "T", t_out + ICE, "P", ATMOSPHERE, "W", w_out) - ICE
    fall = per_dry_air(t_in, w_in) - per_dry_air(t_out, w_out)
    duty = dry * (fall - (w_in - w_out) * enthalpy("Water", ATMOSPHERE, bulb))
    sensible = dry * (per_dry_air(t_in, w_out) - per_dry_air(t_out, w_out))
    least = per_dry_air(7.0, ratio(7.0, "R", 1.0))
    rig = (
        f"[hot]\nfluid = 'air'\nt_in = '{t_in} degC'\nt_out = '{t_out} degC'\n{keys}\n"
        f"{water_table('cold', duty, (7.0, 12.0))}"
        "[exchanger]\ntype = 'generic'\narrangement = 'counterflow'\n"
    )
    expected = {
        "w_in": w_in,
        "w_out": w_out,
        "m_condensate": dry * (w_in - w_out),
        "q_hot": duty,
        "q_sensible": sensible,
        "effectiveness_wet": fall / (per_dry_air(t_in, w_in) - least),
    }
    return {"name": name, "rig": rig, "expected": expected}


def ratio(celsius: float, by: str, value: float) -> float:
    return float(HAPropsSI("W", "T", celsius + ICE, "P", ATMOSPHERE, by, value))


def wet_coils() -> list[Case]:
    room, cooled = (30.0, ratio(30.0, "R", 0.6)), (14.0, ratio(14.0, "D", 13.0 + ICE))
    volume = float(HAPropsSI("V", "T", 14.0 + ICE, "P", ATMOSPHERE, "W", cooled[1]))
    return [
        wet_coil(
            "air metered at the outlet",
            "relative_humidity = '60 %'\ndew_point_out = '13 degC'\n"
            "flow = '0.4 m3/s'\nmetered_at = 'outlet'",
            (room, cooled),
            0.4 / volume,
        ),
        wet_coil(
            "a hot, wet gas with its condensate weighed",
            "humidity_ratio = '800 g/kg'\nflow = '0.09 kg/s'\ncondensate = '0.025 kg/s'",
            ((240.0, 0.8), (90.0, 0.3)),
            0.05,
        ),
    ]


def main() -> None:
    cases = [
        by_temperatures(
            "a drop in pressure",
            ("r-134a", "R134a"),
            (1.3e6, 1.2e6),
            (70, 35),
            (25, 40),
        ),
        by_temperatures(
            "glide", ("R407C", "R407C"), (2.0e6, 1.95e6), (80, 38), (28, 42)
        ),
        by_temperatures(
            "near the critical point",
            ("R410A", "R410A"),
            (4.2e6, 4.2e6),
            (100, 50),
            (35, 60),
        ),
        by_temperatures(
            "parallel flow",
            ("R717", "Ammonia"),
            (1.6e6, 1.6e6),
            (95, 36),
            (20, 30),
            "parallel",
        ),
        by_temperatures(
            "a gas cooler", ("CO2", "CO2"), (9.0e6, 8.9e6), (100, 30), (20, 55)
        ),
        by_temperatures(
            "steam, subcooled", ("steam", "Water"), (2.0e5, 2.0e5), (140, 60), (20, 70)
        ),
        evaporator("an evaporator", "R32", 2.5e6, (1.0e6, 0.95e6)),
        evaporator("an evaporator with glide", "R407C", 1.8e6, (0.6e6, 0.56e6)),
        partial_condenser(),
        *wet_coils(),
    ]
    print(json.dumps(cases, indent=1))


if __name__ == "__main__":
    main()
