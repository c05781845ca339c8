"""Reduce the ten sample coils without hxrig, for its tests to check against.

    pip install -r scripts/requirements.txt
    python scripts/coil_reference.py

Writes tests/fixtures/reference/coils.csv. Properties are CoolProp's, and the relations of ε-NTU
and of the tube side are those of `ht`.
"""

import csv
import math
import tomllib
from dataclasses import dataclass
from pathlib import Path

from CoolProp.CoolProp import HAPropsSI, PropsSI
from ht import temperature_effectiveness_air_cooler, turbulent_Gnielinski

ROOT = Path(__file__).resolve().parent.parent
KELVIN = 273.15
MM_OF_WATER = 9.80665
THROATS = [0.075, 0.090, 0.080, 0.075, 0.090]
DUCT = math.sqrt(4 * 0.56 / math.pi)
WITH_LIMITS = ["q", "imbalance", "effectiveness", "ua", "v_face", "h_mod", "j_mod", "f"]

Numbers = dict[str, float]


@dataclass(frozen=True)
class Coil:
    """One of Santos's coils, in SI. The defaults are what they all share."""

    rows: int
    circuits: int
    depth: float
    fins_per_metre: float
    is_wavy: bool
    has_microfins: bool
    length: float = 0.610
    height: float = 0.385
    pt: float = 0.0254
    pl: float = 0.01905
    outer: float = 0.00952
    fin_thickness: float = 0.000135

    @staticmethod
    def numbered(number: int) -> "Coil":
        text = (ROOT / f"rig-configs/coil-{number:02}.toml").read_text(encoding="utf-8")
        keys = tomllib.loads(text)["exchanger"]
        return Coil(
            rows=keys["rows"],
            circuits=keys["circuits"],
            depth=float(keys["depth"].removesuffix(" mm")) / 1e3,
            fins_per_metre=float(keys["fin_density"].removesuffix(" /m")),
            is_wavy=keys["fin_type"] == "wavy",
            has_microfins="microfin" in keys,
        )

    @property
    def collar(self) -> float:
        return self.outer + 2 * self.fin_thickness

    @property
    def tubing(self) -> float:
        return 14 * self.rows * self.length

    @property
    def bare_share(self) -> float:
        return 1 - self.fin_thickness * self.fins_per_metre

    @property
    def fin_area(self) -> float:
        holes = 15 * self.rows * math.pi * self.collar**2 / 4
        fins = self.length * self.fins_per_metre
        stretch = math.hypot(1, 1.35 / 4.76) if self.is_wavy else 1
        return 2 * fins * (self.depth * self.height - holes) * stretch

    @property
    def area(self) -> float:
        return self.fin_area + math.pi * self.collar * self.tubing * self.bare_share

    @property
    def flow_area(self) -> float:
        return 14 * (self.pt - self.collar) * self.length * self.bare_share

    @property
    def sigma(self) -> float:
        return self.flow_area / (self.length * self.height)

    @property
    def hydraulic_diameter(self) -> float:
        return 4 * self.flow_area * self.depth / self.area

    @property
    def bore(self) -> float:
        if self.has_microfins:
            return math.hypot(0.00896, 0.00856) / math.sqrt(2)
        return self.outer - 2 * 0.0004

    @property
    def perimeter(self) -> float:
        return 0.054 if self.has_microfins else math.pi * self.bore

    @property
    def wall(self) -> float:
        return math.log(self.outer / self.bore) / (2 * math.pi * 400 * self.tubing)

    def efficiency(self, h: float) -> float:
        """Of the whole surface, by Schmidt's equivalent fin."""
        r, xm = self.collar / 2, self.pt / 2
        ratio = 1.27 * xm / r * math.sqrt(math.hypot(xm, self.pl) / 2 / xm - 0.3)
        height = r * (ratio - 1) * (1 + 0.35 * math.log(ratio))
        x = height * math.sqrt(2 * h / (237 * self.fin_thickness))
        return 1 - self.fin_area / self.area * (1 - math.tanh(x) / x)

    def tube_film(self, flow: float, mu: float, k: float, cp: float) -> Numbers:
        section = math.pi * self.bore**2 / 4
        diameter = 4 * section / self.perimeter
        re, pr = flow / self.circuits / section * diameter / mu, mu * cp / k
        if self.has_microfins:
            nu = 0.0018429 * re**1.07643 * pr**0.4
        else:
            nu = turbulent_Gnielinski(re, pr, (0.79 * math.log(re) - 1.64) ** -2)
        return {"re_tube": re, "h_tube": nu * k / diameter}


def nozzle_flow(count: int, dp: float, rho: float, mu: float) -> float:
    total = 0.0
    for throat in THROATS[:count]:
        beta = throat / DUCT
        ideal = math.pi * throat**2 / 4 * math.sqrt(2 * rho * dp / (1 - beta**4))
        c = 1.0
        for _ in range(20):
            root = math.sqrt(4 * c * ideal / (math.pi * throat * mu))
            c = 0.99622 + 0.00059 * DUCT - (6.36 + 0.13 * DUCT - 0.24 * beta**2) / root
        total += c * ideal
    return total


def reduce(coil: Coil, row: Numbers) -> Numbers:
    pressure, t_in, t_out = 1e3 * row["barometer"], row["air_in"], row["air_out"]
    wet_bulb = row["wet_bulb"] + KELVIN
    ratio = HAPropsSI("W", "T", t_in + KELVIN, "P", pressure, "B", wet_bulb)

    def air(key: str, t: float) -> float:
        return float(HAPropsSI(key, "T", t + KELVIN, "P", pressure, "W", ratio))

    def water(key: str, t: float) -> float:
        return float(PropsSI(key, "T", t + KELVIN, "P", 101_325, "Water"))

    m_hot, t_nozzle = row["water_flow"], row["air_nozzle"]
    m_cold = nozzle_flow(
        round(row["nozzles_open"]),
        MM_OF_WATER * row["dp_nozzle"],
        1 / air("Vha", t_nozzle),
        air("mu", t_nozzle),
    )
    q_hot = m_hot * (water("H", row["water_in"]) - water("H", row["water_out"]))
    q_cold = m_cold * (air("Hha", t_out) - air("Hha", t_in))
    q = (q_hot + q_cold) / 2

    t_air, t_water = (t_in + t_out) / 2, (row["water_in"] + row["water_out"]) / 2
    cp, mu, rho = air("cp_ha", t_air), air("mu", t_air), 1 / air("Vha", t_air)
    c_air, c_water = m_cold * cp, m_hot * water("C", t_water)
    c_min, span = min(c_air, c_water), row["water_in"] - t_in
    low, high = 1.0, 1e4
    for _ in range(45):
        ua = (low + high) / 2
        p = temperature_effectiveness_air_cooler(
            c_air / c_water, ua / c_air, rows=coil.rows, passes=1
        )
        low, high = (ua, high) if p * c_air * span < q else (low, ua)

    tube = coil.tube_film(m_hot, *(water(key, t_water) for key in "VLC"))
    inside = 1 / (tube["h_tube"] * coil.perimeter * coil.tubing)
    h = h_mod = 1 / (coil.area * (1 / ua - inside - coil.wall))
    for _ in range(45):
        h = h_mod / coil.efficiency(h)
    g, dp = m_cold / coil.flow_area, MM_OF_WATER * row["dp_coil"]
    j_per_h = (mu * cp / air("k", t_air)) ** (2 / 3) / (g * cp)
    v_in, v_out = air("Vha", t_in), air("Vha", t_out)
    friction = 2 * dp / g**2 - (1 + coil.sigma**2) * (v_out - v_in)
    return {
        "m_hot": m_hot,
        "m_cold": m_cold,
        "q_hot": q_hot,
        "q_cold": q_cold,
        "q": q,
        "imbalance": (q_hot - q_cold) / q,
        "c_ratio": c_min / max(c_air, c_water),
        "effectiveness": q / (c_min * span),
        "ntu": ua / c_min,
        "ua": ua,
        "v_face": m_cold / (rho * coil.length * coil.height),
        "re_dh": g * coil.hydraulic_diameter / mu,
        "re_dc": g * coil.collar / mu,
        **tube,
        "h_mod": h_mod,
        "j_mod": h_mod * j_per_h,
        "h_air": h,
        "j": h * j_per_h,
        "surface_efficiency": coil.efficiency(h),
        "pumping_flux": m_cold * dp / (rho * coil.area),
        "f": friction * coil.flow_area / coil.area / ((v_in + v_out) / 2),
    }


def limits(coil: Coil, row: Numbers) -> Numbers:
    """First-order 95 % limits, from the instruments of rig-configs/wind-tunnel.toml."""
    share = 0.01
    thermometers = [
        "air_in",
        "air_out",
        "air_nozzle",
        "wet_bulb",
        "water_in",
        "water_out",
    ]
    errors = dict.fromkeys(thermometers, 0.144) | {
        "water_flow": 0.0015 * row["water_flow"],
        "dp_nozzle": 0.975,
        "dp_coil": 0.075,
        "barometer": 0.1,
    }
    pairs = [
        [reduce(coil, row | {name: row[name] + s * error}) for s in (share, -share)]
        for name, error in errors.items()
    ]
    return {
        f"{name}_u95": math.hypot(*(up[name] - down[name] for up, down in pairs))
        / (2 * share)
        for name in WITH_LIMITS
    }


def main() -> None:
    table: list[Numbers] = []
    for number in range(1, 11):
        coil = Coil.numbered(number)
        path = ROOT / f"sample-data/coil-{number:02}-points.csv"
        lines = path.read_text(encoding="utf-8").splitlines()
        for index, cells in enumerate(csv.DictReader(lines), start=1):
            row = {name: float(cell) for name, cell in cells.items()}
            place: Numbers = {"coil": number, "row": index}
            table.append(place | reduce(coil, row) | limits(coil, row))
    lines = [",".join(f"{value:.6g}" for value in row.values()) for row in table]
    (ROOT / "tests/fixtures/reference/coils.csv").write_text(
        "\n".join([",".join(table[0]), *lines, ""]), encoding="utf-8"
    )


if __name__ == "__main__":
    main()
