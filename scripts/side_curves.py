"""Tabulate, with CoolProp, how each side of the cross-product test changes as it exchanges heat.

python scripts/side_curves.py > tests/fixtures/reference/side-curves.json

A curve is a list of [J/kg exchanged since the inlet, °C].
"""

import itertools
import json

from CoolProp.CoolProp import HAPropsSI, PropsSI

ICE = 273.15
ATMOSPHERE = 101325.0
STEPS = 8

Curve = list[list[float]]


def pure(fluid: str, pressure: float, t_in: float, t_out: float) -> Curve:
    """With corners where it meets saturation."""
    first, last = (
        PropsSI("H", "P", pressure, "T", t + ICE, fluid) for t in (t_in, t_out)
    )
    edges = [PropsSI("H", "P", pressure, "Q", x, fluid) for x in (0, 1)]
    inside = [edge for edge in edges if min(first, last) < edge < max(first, last)]
    corners = sorted([first, last, *inside], reverse=first > last)
    enthalpies = [first] + [
        a + (b - a) * step / STEPS
        for a, b in itertools.pairwise(corners)
        for step in range(1, STEPS + 1)
    ]
    return [
        [abs(i - first), PropsSI("T", "P", pressure, "H", i, fluid) - ICE]
        for i in enthalpies
    ]


def saturated(fluid: str, pressure: float, share: float) -> Curve:
    """Over this share of its latent heat."""
    liquid, vapour = (PropsSI("H", "P", pressure, "Q", x, fluid) for x in (0, 1))
    t = PropsSI("T", "P", pressure, "Q", 0, fluid) - ICE
    return [[0, t], [share * (vapour - liquid), t]]


def air(t_in: float, t_out: float, w_in: float, w_out: float) -> Curve:
    """Per kilogram of the mixture that enters. Water leaves at the outlet's wet bulb."""
    inlet = ("T", t_in + ICE, "P", ATMOSPHERE, "W", w_in)
    outlet = ("T", t_out + ICE, "P", ATMOSPHERE, "W", w_out)
    drained = (w_in - w_out) * 4186 * (HAPropsSI("B", *outlet) - ICE)
    heat = abs(HAPropsSI("H", *inlet) - HAPropsSI("H", *outlet) - drained)
    return [[0, t_in], [heat / (1 + w_in), t_out]]


def tower_air() -> Curve:
    """From 15 to 22 °C, taking up water at 20 °C."""
    first, last = (
        HAPropsSI("H", "T", t + ICE, "P", ATMOSPHERE, "W", w)
        for t, w in ((15, 0.005), (22, 0.015))
    )
    return [[0, 15], [(last - first - 0.01 * 4186 * 20) / 1.005, 22]]


def oil() -> Curve:
    """From 80 to 65 °C, by Cragoe's own form, in Btu per pound and °F."""
    heat_capacity = (0.388 + 0.00045 * 162.5) / 0.875**0.5 * 4186.8
    return [[0, 80], [15 * heat_capacity, 65]]


def glycol() -> Curve:
    """30 % by volume, from 15 to 27 °C."""
    share = 0.3 * 1113.2 / (0.3 * 1113.2 + 0.7 * 998.2)
    heat_capacity = PropsSI(
        "C", "T", 21 + ICE, "P", ATMOSPHERE, f"INCOMP::MEG[{share}]"
    )
    return [[0, 15], [12 * heat_capacity, 27]]


def main() -> None:
    curves = {
        "hot liquid": pure("Water", ATMOSPHERE, 80, 65),
        "hot gas": air(80, 60, 0, 0),
        "hot moist air": air(80, 60, 0.005, 0.005),
        "hot wet air": air(80, 50, 0.05, 0.04),
        "hot subcooled": pure("R134a", 3e6, 68, 56),
        "hot superheated": pure("R134a", 5e5, 80, 60),
        "hot across": pure("R134a", 1.7e6, 80, 50),
        "hot wet vapour": saturated("R134a", 1.7e6, 0.7),
        "hot saturated": saturated("R134a", 1.7e6, 1),
        "hot steam": saturated("Water", 5e4, 1),
        "cold liquid": pure("Water", ATMOSPHERE, 15, 27),
        "cold gas": air(15, 30, 0, 0),
        "cold moist air": air(15, 30, 0.005, 0.005),
        "cold subcooled": pure("R134a", 1.2e6, 15, 30),
        "cold superheated": pure("R134a", 2e5, 15, 30),
        "cold across": pure("R134a", 7e5, 10, 36),
        "cold wet vapour": saturated("R134a", 7e5, 0.7),
        "cold saturated": saturated("R134a", 7e5, 1),
        "cold steam": saturated("Water", 5e3, 1),
        "hot oil": oil(),
        "cold glycol": glycol(),
        "cold tower air": tower_air(),
    }
    lines = (
        f"{json.dumps(name)}: {[[round(x, 4) for x in node] for node in curve]}"
        for name, curve in curves.items()
    )
    print("{\n" + ",\n".join(lines) + "\n}")


if __name__ == "__main__":
    main()
