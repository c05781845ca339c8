"""Work out the example designs without hxrig, for its tests to check against.

    pip install -r scripts/requirements.txt
    python scripts/model_reference.py

Writes tests/fixtures/reference/models.json: each case's arguments, and what it must give.
Wherever `ht` or `fluids` has a correlation, theirs is used.
"""

import json
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from math import log, pi

import fluids
import ht
from coil_reference import KELVIN, ROOT, Coil, Numbers
from CoolProp.CoolProp import PropsSI

Case = tuple[list[str], Numbers]
REFERENCE = "tests/fixtures/reference"

# These have no annotations of their own.
rate_by_ntu: Callable[..., Numbers] = ht.effectiveness_NTU_method
bypass_factor: Callable[..., float] = ht.bundle_bypassing_Bell
air_cooler: Callable[..., fluids.AirCooledExchanger] = fluids.AirCooledExchanger


@dataclass(frozen=True)
class Fluid:
    rho: float
    mu: float
    k: float
    cp: float
    mu_wall: float | None = None

    @property
    def pr(self) -> float:
        return self.mu * self.cp / self.k

    @property
    def phi(self) -> float:
        return float((self.mu / (self.mu_wall or self.mu)) ** 0.14)


def arguments(command: str, rig: str, *keys: str) -> list[str]:
    return [command, rig, *(word for key in keys for word in ("--set", key))]


def filonenko(re: float) -> float:
    return (1.58 * log(re) - 3.28) ** -2


def petukhov(re: float, pr: float) -> float:
    half = filonenko(re) / 2
    return float(half * re * pr / (1.07 + 12.7 * half**0.5 * (pr ** (2 / 3) - 1)))


def acetone_cooler() -> Iterator[Case]:
    hot = Fluid(745.2, 0.000229, 0.146, 2300.25)
    cold = Fluid(999.1, 0.00114, 0.589, 4188.47)
    di, do, ds, hairpin = 0.02093, 0.02667, 0.0525, 8.4
    fins, height, thickness = 28, 0.0125, 0.0009
    q = 2 * hot.cp * 60
    m_cold = q / (cold.cp * 20)
    section = pi * (ds**2 - do**2) / 4 - fins * height * thickness
    heated = pi * do + 2 * fins * height
    dh, de = 4 * section / (heated + pi * ds), 4 * section / heated
    re_tube, re_shell = 4 * m_cold / (pi * di * cold.mu), 2 * dh / (section * hot.mu)
    h_tube = petukhov(re_tube, cold.pr) * cold.k / di
    h_shell = petukhov(re_shell, hot.pr) * hot.k / de
    finned = fins * (2 * height + thickness)
    outside = finned + pi * do - fins * thickness
    x = height * math.sqrt(2 * h_shell / (52 * thickness))
    eta = 1 - finned / outside * (1 - math.tanh(x) / x)
    ratio, wall = outside / (pi * di), outside * log(do / di) / (2 * pi * 52)
    clean = ratio / h_tube + wall + 1 / (eta * h_shell)
    fouled = clean + ratio * 0.000176 + 0.000352 / eta
    lmtd = ht.LMTD(90, 30, 5, 25)
    area = q * fouled / lmtd
    hairpins = area / (outside * hairpin)

    def drop(re: float, flux: float, fluid: Fluid, diameter: float) -> float:
        length = math.ceil(hairpins) * hairpin
        friction = 0.0014 + 0.125 * re**-0.32
        return float(2 * friction * length / diameter * flux**2 / fluid.rho)

    expected = {
        "q": q,
        "m_cold": m_cold,
        "re_tube": re_tube,
        "re_shell": re_shell,
        "v_tube": 4 * m_cold / (pi * di**2 * cold.rho),
        "v_shell": 2 / (section * hot.rho),
        "nu_tube": petukhov(re_tube, cold.pr),
        "h_tube": h_tube,
        "h_shell": h_shell,
        "surface_efficiency": eta,
        "u_clean": 1 / clean,
        "u_fouled": 1 / fouled,
        "u_inside": ratio / fouled,
        "lmtd": lmtd,
        "area_required": area,
        "hairpins_required": hairpins,
        "dp_tube": drop(re_tube, 4 * m_cold / (pi * di**2), cold, di),
        "dp_shell": drop(re_shell, 2 / section, hot, dh),
    }
    rig = "rig-configs/acetone-hairpin.toml"
    yield arguments("size", rig), expected
    pipes = ["tube_od=3/4 in sch 40", "tube_id=3/4 in sch 40", "shell_id=2 in sch 40"]
    yield arguments("size", rig, *(f"exchanger.{key}" for key in pipes)), expected


def bell_delaware(angle: int, ends: float) -> Case:
    """The hydrocarbon heater's shell, by Taborek's equations."""
    fluid, flow = Fluid(740, 0.000494, 0.105, 2407, 0.000405), 22.4
    ds, d, pitch, tubes, cut, spacing, baffles = (
        0.591,
        0.016,
        0.0208,
        652,
        0.24,
        0.25,
        8,
    )
    gap_pitch, row_pitch = (1, 0.866) if angle == 30 else (0.866, 0.5)
    centres = ds - 0.010 - d
    sm = spacing * (0.010 + centres * (pitch - d) / (gap_pitch * pitch))
    at_shell = 2 * math.acos(1 - 2 * cut)
    at_centres = 2 * math.acos(ds * (1 - 2 * cut) / centres)
    fw = (at_centres - math.sin(at_centres)) / (2 * pi)
    sw = ds**2 / 8 * (at_shell - math.sin(at_shell)) - tubes * fw * pi * d**2 / 4
    nc = ds * (1 - 2 * cut) / (row_pitch * pitch)
    nw = 0.8 * (ds * cut - (ds - centres) / 2) / (row_pitch * pitch)
    ssb = pi * ds * 0.0055 / 2 * (1 - at_shell / (2 * pi))
    stb = pi / 4 * ((d + 0.0005) ** 2 - d**2) * tubes * (1 - fw)
    bypass = spacing * (0.010 + 0.0127 / 2) / sm
    g = flow / sm
    re = g * d / fluid.mu
    j = 0.321 * (1.33 * d / pitch) ** (1.45 / (1 + 0.14 * re**0.519)) * re**-0.388
    f = 0.372 * (1.33 * d / pitch) ** (7 / (1 + 0.14 * re**0.5)) * re**-0.123
    ideal = j * fluid.cp * g * fluid.pr ** (-2 / 3) * fluid.phi
    factors = {
        "j_cut": ht.baffle_correction_Bell(1 - 2 * fw, method="HEDH"),
        "j_leakage": ht.baffle_leakage_Bell(ssb, stb, sm, method="HEDH"),
        "j_bypass": bypass_factor(bypass, 0, nc, method="HEDH"),
        "j_spacing": ht.unequal_baffle_spacing_Bell(baffles, spacing, ends, ends),
    }
    rs = ssb / (ssb + stb)
    rl = math.exp(-1.33 * (1 + rs) * ((ssb + stb) / sm) ** (0.8 - 0.15 * (1 + rs)))
    rb, r_ends = math.exp(-3.7 * bypass), (spacing / ends) ** 1.8
    crossing = 2 * f * nc * g**2 / (fluid.rho * fluid.phi)
    window = (2 + 0.6 * nw) * flow**2 / (2 * fluid.rho * sm * sw)
    parts = {
        "dp_crossflow": crossing * (baffles - 1) * rb * rl,
        "dp_window": window * baffles * rl,
        "dp_ends": 2 * crossing * (1 + nw / nc) * rb * r_ends,
    }
    expected = factors | parts
    expected |= {"re_shell": re, "h_ideal": ideal, "dp_shell": sum(parts.values())}
    expected |= {"r_leakage": rl, "r_bypass": rb, "r_spacing": r_ends}
    expected["h_shell"] = ideal * math.prod(factors.values())
    keys = [f"exchanger.{end}_spacing={ends} m" for end in ("inlet", "outlet")]
    rig = "rig-configs/hydrocarbon-bell-delaware.toml"
    return arguments("rate", rig, f"exchanger.layout_angle={angle}", *keys), expected


def water_cooler() -> Case:
    hot = Fluid(995.7, 0.000797, 0.614, 4314, 0.000815)
    cold = Fluid(997, 0.00095, 0.6065, 4181.7)
    ds, do, di, pitch, spacing, length = 0.38735, 0.0254, 0.02291, 0.03175, 0.3048, 9.28
    de = 4 * (pitch**2 - pi * do**2 / 4) / (pi * do)
    g_shell = 22.22 * pitch / (ds * (pitch - do) * spacing)
    g_tube = 38.88 / (81 * pi * di**2 / 4)
    re_shell, re_tube = g_shell * de / hot.mu, g_tube * di / cold.mu
    h_shell = 0.36 * re_shell**0.55 * hot.pr ** (1 / 3) * hot.phi * hot.k / de
    h_tube = petukhov(re_tube, cold.pr) * cold.k / di
    clean = do / (di * h_tube) + do * log(do / di) / (2 * 60) + 1 / h_shell
    fouled = clean + 0.000176 * do / di + 0.000088
    ua = 81 * pi * do * length / fouled
    rated = rate_by_ntu(
        22.22, 38.88, hot.cp, cold.cp, "counterflow", Thi=35, Tci=20, UA=ua
    )
    friction = math.exp(0.576 - 0.19 * log(re_shell))
    heads = 4 * filonenko(re_tube) * length / di + 4
    return arguments("rate", "rig-configs/water-kern.toml"), {
        "re_shell": re_shell,
        "h_shell": h_shell,
        "h_tube": h_tube,
        "dp_shell": friction * g_shell**2 * 30 * ds / (2 * hot.rho * de * hot.phi),
        "dp_tube": heads * g_tube**2 / (2 * cold.rho),
        "u_clean": 1 / clean,
        "u_fouled": 1 / fouled,
        "q": rated["Q"],
        "p_lmtd": (rated["Tco"] - 20) / 15,
        "r_lmtd": (35 - rated["Tho"]) / (rated["Tco"] - 20),
    }


def water(t: float) -> Fluid:
    return Fluid(
        *(PropsSI(key, "T", t + KELVIN, "P", 101_325, "Water") for key in "DVLC")
    )


def helical_coil(model: str, core: float) -> Case:
    ds, coil, di, do, length, volume = 0.1, 0.07, 0.00435, 0.00635, 2.5, 0.04 / 3600
    gamma = 0.012 / (pi * coil)
    wound = pi * coil * do / gamma
    dh = (ds**2 - core**2 - wound * do) / (ds + core + wound)
    hot_out, cold_out = 50.0, 25.0
    for _ in range(20):
        hot, cold = water((50 + hot_out) / 2), water((25 + cold_out) / 2)
        m_hot, m_cold = volume * hot.rho, volume * cold.rho
        dean = fluids.Dean(4 * m_cold / (pi * di * cold.mu), di, coil)
        h_tube = 0.152 * dean**0.431 * cold.pr**1.06 * gamma**-0.277 * cold.k / di
        re = 4 * m_hot / (pi * dh * hot.mu)
        h_shell = 19.64 * re**0.513 * hot.pr**0.129 * gamma**0.938 * hot.k / dh
        ua = pi * length / (1 / (h_tube * di) + log(do / di) / 30 + 1 / (h_shell * do))
        rated = rate_by_ntu(
            m_hot, m_cold, hot.cp, cold.cp, "counterflow", Thi=50, Tci=25, UA=ua
        )
        hot_out, cold_out = rated["Tho"], rated["Tco"]
    expected = {"dean": dean, "h_tube": h_tube, "h_shell": h_shell, "ua": ua}
    rig = "rig-configs/helical-coil.toml"
    return arguments("rate", rig, f"exchanger.model={model}"), expected | {
        "effectiveness": rated["effectiveness"]
    }


def plates(model: str) -> Case:
    sides = {
        "hot": (Fluid(980, 4.5e-4, 0.65, 4190), 0.6, 9),
        "cold": (Fluid(998, 9e-4, 0.6, 4180), 0.7, 10),
    }
    length, width, gap, stretch = 0.4, 0.12, 0.0022, 1.17
    diameter = 2 * gap / (stretch if model == "martin" else 1)
    expected: Numbers = {"area": 18 * stretch * length * width}
    for side, (fluid, flow, channels) in sides.items():
        g = flow / (channels * gap * width)
        re = g * diameter / fluid.mu
        if model == "martin":
            nu = ht.Nu_plate_Martin(re, fluid.pr, 60)
            darcy = fluids.friction_plate_Martin_1999(re, 60)
        else:
            nu = ht.Nu_plate_Muley_Manglik(re, fluid.pr, 60, stretch)
            darcy = fluids.friction_plate_Muley_Manglik(re, 60, stretch)
        expected |= {
            f"re_{side}": re,
            f"h_{side}": nu * fluid.k / diameter,
            f"dp_{side}": darcy * length / diameter * g**2 / (2 * fluid.rho),
        }
    films = 1 / expected["h_hot"] + 1 / expected["h_cold"]
    expected["ua"] = expected["area"] / (films + 0.0005 / 16 + 5e-5)
    expected["q"] = rate_by_ntu(
        0.6, 0.7, 4190, 4180, "counterflow", Thi=70, Tci=15, UA=expected["ua"]
    )["Q"]
    rig = f"{REFERENCE}/plate.toml"
    return arguments("rate", rig, f"exchanger.model={model}"), expected


def air_side(model: str, coil: Coil, re: float) -> Numbers:
    """For two rows, as Santos (2005) quotes them; `re` is on the collar."""
    n, dc, dh, pt, pl = 2, coil.collar, coil.hydraulic_diameter, coil.pt, coil.pl
    fp, ln = 1 / coil.fins_per_metre, log(re)
    finning = coil.area / (pi * coil.outer * coil.tubing)
    wave, louver, f = 1.35 / 4.76, 0.9 / 3.75, None
    match model:
        case "wang-1999-wavy":
            shape = (fp / dc) ** 0.6 * (pl / dh) ** 0.54 * n**-0.284
            j = 0.324 * re ** (-0.229 + 0.115 * shape * log(wave / 2)) * n**0.428
            j *= (fp / pl) ** (-0.251 + 0.232 * n**1.37 / (ln - 2.303))
            j *= wave ** (-0.439 * (fp / dh) ** 0.09 * (pl / pt) ** -1.75 * n**-0.93)
            j *= (pl / pt) ** (0.502 * (ln - 2.54))
            a = log(finning)
            f = 0.01915 * re ** (0.4604 - 0.01336 * (fp / pl) ** 0.58 * a * wave**-1.5)
            f *= wave ** (3.247 * (fp / pt) ** 1.4 * a) * (fp / pl) ** (-20.113 / ln)
            f *= a**-5.35 * (dh / dc) ** 1.3796 * n**-0.0916
        case "wang-1997-wavy":
            j = 1.201 / log(re**coil.sigma) ** 2.921
            f = 16.67 / ln**2.64 * finning**-0.096 * n**0.098
        case "kim-1997":
            gap = fp - coil.fin_thickness
            j = 0.394 * re**-0.357 * (pt / pl) ** -0.272 * (gap / dc) ** -0.205
            j *= wave**0.558 * (0.00135 / gap) ** -0.133
            j *= 0.978 - 0.010 * n if re >= 1000 else 1.350 - 0.162 * n
        case "wang-1999-louver" if re < 1000:
            j = 14.3117 * re ** (-0.991 - 0.1055 * (pl / pt) ** 3.1 * log(louver))
            j *= (fp / dc) ** (-0.7344 + 2.1059 * n**0.55 / (ln - 3.2))
            j *= louver ** (0.08485 * (pl / pt) ** -4.4 * n**-0.68)
            j *= (fp / pl) ** (-0.1741 * log(n)) * (pl / pt) ** -1.724
        case "wang-1999-louver":
            power = -0.6027 + 0.02593 * (pl / dh) ** 0.52 * n**-0.5 * log(louver)
            j = 1.1373 * re**power * (pl / pt) ** (0.0814 * (ln - 3)) * n**0.3545
            j *= (fp / pl) ** (-0.4776 + 0.40774 * n**0.7 / (ln - 4.4))
            j *= louver ** (-0.58655 * (fp / dh) ** 2.3 * (pl / pt) ** -1.6 * n**-0.65)
        case "wang-2000-plain":
            power = -0.361 - 0.042 * n / ln + 0.158 * log(n * (fp / dc) ** 0.41)
            j = 0.086 * re**power * n ** (-1.224 - 0.076 * (pl / dh) ** 1.42 / ln)
            j *= (fp / dc) ** (-0.083 + 0.058 * n / ln) * (fp / pt) ** -0.93
            j *= (fp / dh) ** (-5.735 + 1.21 * log(re / n))
            f = 0.0267 * re ** (
                -0.764 + 0.739 * pt / pl + 0.177 * fp / dc - 0.00758 / n
            )
            f *= (pt / pl) ** (-15.689 + 64.021 / ln)
            f *= (fp / dc) ** (1.696 - 15.695 / ln)
        case "mcquiston-1978":
            j = 0.0014 + 0.2618 * (re * coil.outer / dc) ** -0.4 * finning**-0.15
            per_row = 1280 * (re * pl / dc) ** -1.2
            j *= (1 - n * per_row) / (1 - 4 * per_row)
        case _:
            j = 0.195 * (re * pl / dc) ** -0.35
    if model == "wang-1999-louver":
        shape = (fp / pl) ** 0.58 * louver**-2 * log(finning) * (pl / pt) ** 1.9
        f = 0.06393 * re ** (0.1395 - 0.0101 * shape) * (fp / dc) ** (-6.4367 / ln)
        f *= (dh / dc) ** (0.07191 * ln) * louver ** (-2.0585 * (fp / pt) ** 1.67 * ln)
        f *= n ** (0.1036 * log(pl / pt)) * (ln - 4) ** -1.093
    return {"re_dc": re, "j": j} | ({} if f is None else {"f": f})


def coils() -> Iterator[Case]:
    rig = f"{REFERENCE}/coil.toml"
    wavy = ["fin_type=wavy", "wave_depth=1.35 mm", "wave_half_length=4.76 mm"]
    louvered = ["fin_type=louvered", "louver_height=0.9 mm", "louver_pitch=3.75 mm"]
    fins = dict.fromkeys(["wang-1999-wavy", "wang-1997-wavy", "kim-1997"], wavy)
    fins |= {"wang-1999-louver": louvered, "wang-2000-plain": []}
    fins |= {"mcquiston-1978": [], "rich-1973": []}
    for model, keys in fins.items():
        coil = Coil(2, 2, 0.038, 551, keys is wavy, False)
        for re in [2000, 5000] if model == "mcquiston-1978" else [800, 2000, 5000]:
            flow = f"cold.flow={re * 2e-5 * coil.flow_area / coil.collar:.7f} kg/s"
            overrides = (f"exchanger.{key}" for key in [f"model={model}", *keys])
            yield arguments("rate", rig, flow, *overrides), air_side(model, coil, re)

    coil = Coil(2, 2, 0.038, 551, False, False)
    tube = coil.tube_film(0.16, 6e-4, 0.63, 4180)
    inside = 1 / (tube["h_tube"] * coil.perimeter * coil.tubing)
    contact = 1e-4 / (pi * coil.outer * coil.tubing)
    h_mod, g = 60 * coil.efficiency(60), 0.5 / coil.flow_area
    apparent = air_side("wang-2000-plain", coil, g * coil.collar / 2e-5)["f"]
    keys = ["h_shell=60 W/(m2 K)", "contact_resistance=1e-4 m2 K/W"]
    keys += ["entrance_loss=0.4", "exit_loss=0.2"]
    expected = tube | {
        "h_air": 60,
        "h_mod": h_mod,
        "j": 60 * (2e-5 * 1000 / 0.028) ** (2 / 3) / (g * 1000),
        "ua": 1 / (inside + coil.wall + contact + 1 / (h_mod * coil.area)),
        "dp_shell": apparent * coil.area / coil.flow_area * g**2 / 2,
        "f": apparent - (0.4 + 0.2) * coil.flow_area / coil.area,
    }
    yield arguments("rate", rig, *(f"exchanger.{key}" for key in keys)), expected


GAS = Fluid(1, 2e-5, 0.028, 1000)
WATER = Fluid(990, 6e-4, 0.63, 4180)


def zukauskas(re: float, rows: int, layout: str, pitches: float) -> float:
    """By `ht`, but for its misprint in line, the 0.40 that it lacks, and the blends."""

    def banded(at: float) -> float:
        """At `re`, by the band that `at` lies in."""
        # `ht` takes equal pitches for a bank in line.
        ratio = 1 if layout == "inline" else pitches
        nu = ht.Nu_Zukauskas_Bejan(at, GAS.pr, rows, 1, ratio)
        above = ht.Nu_Zukauskas_Bejan(1.001 * at, GAS.pr, rows, 1, ratio)
        exponent = log(above / nu) / log(1.001)
        if exponent < 0.1:
            nu, exponent = nu * at**0.45, 0.5
        if ratio > 2 and 1000 < at < 2e5:
            nu *= 0.40 / (0.35 * ratio**0.2)
        return float(nu * (re / at) ** exponent)

    for step in (100 if layout == "inline" else 500, 1000, 2e5):
        if 0.8 * step < re < 1.25 * step:
            share = log(re / (0.8 * step)) / log(1.25 / 0.8)
            return (1 - share) * banded(0.8 * step) + share * banded(1.25 * step)
    return banded(re)


def bare_banks() -> Iterator[Case]:
    d, pt = 0.016, 0.032
    each = [("staggered", 7, 0.028, re) for re in (200, 450, 700, 1100, 1e4, 5e5)]
    each += [("inline", 3, 0.028, re) for re in (50, 110, 400, 900, 1e4, 2.2e5)]
    # In the first of these the diagonal gap is the narrowest.
    each += [("staggered", 25, 0.014, 8000), ("staggered", 1, 0.028, 8000)]
    for layout, rows, pl, re in each:
        gap, g = pt - d, re * GAS.mu / d
        if layout == "staggered":
            gap = min(gap, 2 * (math.hypot(pl, pt / 2) - d))
            f = (0.25 + 0.118 / (pt / d - 1) ** 1.08) * re**-0.16
        else:
            power = 0.43 + 1.13 * d / pl
            f = (0.044 + 0.08 * pl / d / (pt / d - 1) ** power) * re**-0.15
        keys = [f"layout={layout}", f"rows={rows}", f"longitudinal_pitch={pl} m"]
        flow = f"cold.flow={g * 10 * gap:.7g} kg/s"
        overrides = (f"exchanger.{key}" for key in keys)
        expected = {
            "re_dc": re,
            "area": pi * d * 10 * rows,
            "h_air": zukauskas(re, rows, layout, pt / pl) * GAS.k / d,
            "dp_shell": 2 * f * rows * g**2 / GAS.rho,
        }
        rig = f"{REFERENCE}/bare-bank.toml"
        yield arguments("rate", rig, flow, *overrides), expected


def finned_banks() -> Iterator[Case]:
    d, thickness = 0.0254, 0.0004
    # In the last the diagonal gap is the narrowest.
    for flow, pt, pl, k_fin in [(2.5, 0.0635, 0.055, 200), (4, 0.11, 0.03, 45)]:
        bank = air_cooler(
            tube_rows=4,
            tube_passes=1,
            tubes_per_row=10,
            tube_length=1,
            tube_diameter=d,
            fin_thickness=thickness,
            fin_density=394,
            pitch_normal=pt,
            pitch_parallel=pl,
            fin_diameter=0.057,
        )
        areas = (bank.A, bank.A_min, bank.A_increase, bank.A_fin, bank.A_tube_showing)
        fins = (d, 0.057, thickness, 1 / 394 - thickness)
        # With fins that conduct without limit, this is the film alone.
        gas = (GAS.rho, GAS.cp, GAS.mu, GAS.k)
        h = ht.h_Briggs_Young(flow, *areas, *fins, *gas, 1e9) / bank.A_increase
        fin = ht.fin_efficiency_Kern_Kraus(d, 0.057 + thickness, thickness, k_fin, h)
        shape = (bank.A_increase, bank.A_min / (10 * pt), d, pl, pt, 4)
        expected = {
            "area": bank.A,
            "re_dc": flow / bank.A_min * d / GAS.mu,
            "h_air": h,
            "fin_efficiency": fin,
            "h_mod": h * (fin * bank.A_fin + bank.A_tube_showing) / bank.A,
            "dp_shell": ht.dP_ESDU_high_fin(flow, bank.A_min, *shape, GAS.rho, GAS.mu),
        }
        keys = [f"transverse_pitch={pt} m", f"longitudinal_pitch={pl} m"]
        keys += [f"fin_conductivity={k_fin} W/(m K)"]
        overrides = [f"cold.flow={flow} kg/s", *(f"exchanger.{key}" for key in keys)]
        yield arguments("rate", f"{REFERENCE}/finned-bank.toml", *overrides), expected


def louvers(flow: float) -> Numbers:
    """The air side of the radiator, by Chang and Wang. Lengths are in mm."""
    lp, ll, theta, fp, delta, tp, th, td = 1.1, 6.5, 27, 1000 / 700, 0.1, 10, 2, 20
    fl, legs = tp - th, 40 * 600 / fp
    fins = legs * 2 * fl * td
    area, opening = fins + legs * 2 * (fp - delta) * td, legs * (fp - delta) * fl
    dh, g = 4 * opening * td / area, flow / (opening * 1e-6)
    re = g * lp * 1e-3 / GAS.mu
    j = re**-0.49 * (theta / 90) ** 0.27 * (fp / lp) ** -0.14 * (fl / lp) ** -0.29
    j *= (td / lp) ** -0.23 * (ll / lp) ** 0.68 * (tp / lp) ** -0.28
    j *= (delta / lp) ** -0.05
    f = 4.97 * re ** (0.6049 - 1.064 / theta**0.2)
    f *= log((delta / fp) ** 0.5 + 0.9) ** -0.527 * (dh / lp * log(0.3 * re)) ** -2.966
    f *= (fp / ll) ** (-0.7931 * tp / fl) * (tp / th) ** -0.0446 * theta**-0.477
    f *= log(1.2 + (lp / fp) ** 1.4) ** -3.553
    h = j * g * GAS.cp / GAS.pr ** (2 / 3)
    x = fl / 2000 * (2 * h / (200 * delta * 1e-3)) ** 0.5
    return {
        "area": area * 1e-6,
        "re_lp": re,
        "re_dh": re * dh / lp,
        "j": j,
        "f": f,
        "h_mod": h * (1 - fins / area * (1 - math.tanh(x) / x)),
        "dp_shell": f * area / opening * g**2 / (2 * GAS.rho),
    }


def by_cells(ua: float, tube: float, air: float, passes: int) -> float:
    """The share of its difference from the air's inlet that the tube fluid loses."""
    cells, mixed = 60, 1.0
    c_tube, c_air, each = tube / cells, air / passes / cells, ua / passes / cells**2
    for _ in range(passes):
        lanes = [mixed] * cells
        for _ in range(cells):
            t_air = 0.0
            for lane, t_tube in enumerate(lanes):
                q = (t_tube - t_air) / (1 / each + 0.5 / c_air + 0.5 / c_tube)
                lanes[lane], t_air = t_tube - q / c_tube, t_air + q / c_air
        mixed = sum(lanes) / cells
    return 1 - mixed


def radiators() -> Iterator[Case]:
    for ports, passes, wall, water, air in [
        (1, 1, 0.3e-3, 3.0, 1.4),
        (4, 2, 0.3e-3, 1.5, 3.0),
        (12, 4, 0.4e-3, 0.1, 0.8),
    ]:
        width, bore = (0.02 - (ports + 1) * wall) / ports, 0.002 - 2 * wall
        d, a = 2 * width * bore / (width + bore), min(width / bore, bore / width)
        g = water / (width * bore * ports * 40 / passes)
        re = g * d / WATER.mu
        if re > 4000:
            f = filonenko(re)
            nu = ht.turbulent_Gnielinski(re, WATER.pr, 4 * f)
        else:
            # The port is all but square, and these are a square's exact values.
            assert re < 2300 and a > 0.97
            z, f = re * WATER.pr * d / 0.6, 14.227 / re
            entry = (2 / (1 + 22 * WATER.pr)) ** 0.5 * z**1.5
            cubed = 2.976**3 + 0.7**3 + (1.615 * z ** (1 / 3) - 0.7) ** 3 + entry
            nu = cubed ** (1 / 3)
        h, outside = nu * WATER.k / d, louvers(air)
        x = bore / 2 * (2 * h / (50 * wall)) ** 0.5
        wetted = 2 * ports * width + 2 * bore * (1 + (ports - 1) * math.tanh(x) / x)
        inside = 1 / (h * wetted * 24) + wall / (50 * 0.04 * 24)
        ua = 1 / (inside + 1 / (outside["h_mod"] * outside["area"]))
        tube = water * WATER.cp
        expected = outside | {
            "re_tube": re,
            "h_tube": h,
            "dp_tube": 2 * f * passes * 0.6 / d * g**2 / WATER.rho,
            "ua": ua,
            "q": 60 * tube * by_cells(ua, tube, air * GAS.cp, passes),
        }
        keys = [f"ports={ports}", f"passes={passes}", f"tube_wall={wall} m"]
        flows = [f"hot.flow={water} kg/s", f"cold.flow={air} kg/s"]
        overrides = [*flows, *(f"exchanger.{key}" for key in keys)]
        yield arguments("rate", f"{REFERENCE}/radiator.toml", *overrides), expected


def main() -> None:
    cases = [
        *acetone_cooler(),
        bell_delaware(30, 0.25),
        bell_delaware(60, 0.2),
        water_cooler(),
        helical_coil("salimpour", 0),
        helical_coil("salimpour-core", 0.05),
        plates("martin"),
        plates("muley-manglik"),
        *coils(),
        *bare_banks(),
        *finned_banks(),
        *radiators(),
    ]
    lines = [
        json.dumps(
            {"args": args, "gives": {k: float(f"{v:.6g}") for k, v in gives.items()}}
        )
        for args, gives in cases
    ]
    (ROOT / REFERENCE / "models.json").write_text(
        "[\n" + ",\n".join(lines) + "\n]\n", encoding="utf-8"
    )


if __name__ == "__main__":
    main()
