"""Write the TDMS files of tests/fixtures/tdms, and what npTDMS reads from each.

npTDMS cannot write DAQmx data or a short chunk, so the bytes are put together here, as NI's
"TDMS File Format Internal Structure" lays them out. Every number is made up.

Usage: python scripts/tdms_fixtures.py
"""

import io
import json
import random
import struct
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from nptdms import TdmsFile  # type: ignore[import-untyped]

FOLDER = Path(__file__).resolve().parent.parent / "tests/fixtures/tdms"
METADATA, NEW_LIST, DATA, INTERLEAVED, BIG_ENDIAN, DAQMX = 2, 4, 8, 32, 64, 128
RAW = 0xFFFFFFFF
ROWS = 12

# By the letter that `struct` has for the type.
CODES = {"h": 2, "i": 3, "H": 6, "f": 9, "d": 10}
DAQMX_CODES = {"B": 0, "H": 2, "h": 3, "i": 5, "f": 8}
THERMOCOUPLES = {"B": 10047, "E": 10055, "J": 10072, "K": 10073}
THERMOCOUPLES |= {"N": 10077, "R": 10082, "S": 10085, "T": 10086}

Property = str | int | float
Scale = tuple[str, Mapping[str, Property]]


@dataclass
class Scaler:
    """A raw number in each row of a DAQmx buffer. A digital line's offset is in bits."""

    kind: str
    offset: int
    source: int = 0
    buffer: int = 0


@dataclass
class Item:
    """The file, a group or a channel, in one segment."""

    path: str
    properties: Mapping[str, Property] = field(default_factory=dict)
    kind: str = ""
    rows: int = ROWS
    scalers: Sequence[Scaler] = ()
    widths: Sequence[int] = ()
    is_digital: bool = False

    def index(self, order: str) -> bytes:
        if not self.scalers:
            if not self.kind:
                return struct.pack(order + "I", RAW)
            return struct.pack(order + "IIIQ", 20, CODES[self.kind], 1, self.rows)
        header, form = (0x126A, "IIIBI") if self.is_digital else (0x1269, "IIIII")
        kind = 5 if self.is_digital else RAW
        out = struct.pack(
            order + "IIIQI", header, kind, 1, self.rows, len(self.scalers)
        )
        for own in self.scalers:
            code = DAQMX_CODES[own.kind]
            out += struct.pack(
                order + form, code, own.buffer, own.offset, 0, own.source
            )
        return out + struct.pack(
            f"{order}{len(self.widths) + 1}I", len(self.widths), *self.widths
        )

    def described(self, order: str) -> bytes:
        out = text(self.path, order) + self.index(order)
        out += struct.pack(order + "I", len(self.properties))
        for name, value in self.properties.items():
            out += text(name, order)
            if isinstance(value, str):
                out += struct.pack(order + "I", 0x20) + text(value, order)
            elif isinstance(value, int):
                out += struct.pack(order + "II", 7, value)
            else:
                out += struct.pack(order + "Id", 10, value)
        return out


def text(value: str, order: str) -> bytes:
    return struct.pack(order + "I", len(value.encode())) + value.encode()


def segment(
    items: Sequence[Item], data: bytes, flags: int = 0, has_length: bool = True
) -> bytes:
    order = ">" if flags & BIG_ENDIAN else "<"
    metadata = b""
    if items:
        flags |= METADATA | NEW_LIST
        metadata = struct.pack(order + "I", len(items))
        metadata += b"".join(item.described(order) for item in items)
    length = len(metadata) + len(data) if has_length else 2**64 - 1
    lead = struct.pack("<I", flags | DATA) + struct.pack(
        order + "IQQ", 4713, length, len(metadata)
    )
    return b"TDSm" + lead + metadata + data


def path(name: str) -> str:
    return f"/'rig'/'{name}'"


def scaled(first: int, *scales: Scale) -> dict[str, Property]:
    """A waveform's properties, with `scales` numbered from `first`."""
    out: dict[str, Property] = {"wf_increment": 0.5, "wf_start_offset": 0.0}
    if scales:
        out |= {
            "NI_Scaling_Status": "unscaled",
            "NI_Number_Of_Scales": first + len(scales),
        }
    for number, (kind, keys) in enumerate(scales, first):
        out[f"NI_Scale[{number}]_Scale_Type"] = kind
        out |= {
            f"NI_Scale[{number}]_{kind}_{key}": value for key, value in keys.items()
        }
    return out


def listed(name: str, values: Sequence[float]) -> dict[str, Property]:
    return {f"{name}_Size": len(values)} | {
        f"{name}[{at}]": x for at, x in enumerate(values)
    }


def linear(source: int, slope: float, intercept: float = 0.0) -> Scale:
    return "Linear", {"Slope": slope, "Y_Intercept": intercept, "Input_Source": source}


def thermocouple(source: int, letter: str, direction: int) -> Scale:
    keys = {"Thermocouple_Type": THERMOCOUPLES[letter], "Scaling_Direction": direction}
    return "Thermocouple", keys | {"Input_Source": source}


def combined(kind: str, left: int, right: int) -> Scale:
    return kind, {
        "Left_Operand_Input_Source": left,
        "Right_Operand_Input_Source": right,
    }


def resistance(
    kind: str, source: int, wires: int, keys: Mapping[str, Property]
) -> Scale:
    leads: dict[str, Property] = {
        "Lead_Wire_Resistance": 0.4,
        "Resistance_Configuration": wires,
    }
    return kind, {**keys, **leads, "Input_Source": source}


def rtd(source: int, wires: int) -> Scale:
    keys = {"Current_Excitation": 1e-3, "R0_Nominal_Resistance": 100.0}
    return resistance(
        "RTD", source, wires, keys | {"A": 3.9739e-3, "B": -5.87e-7, "C": -4.4e-12}
    )


def thermistor(source: int, excitation: int, size: float, wires: int) -> Scale:
    keys: dict[str, Property] = {
        "Excitation_Type": excitation,
        "Excitation_Value": size,
    }
    keys |= {"R1_Reference_Resistance": 5000.0, "Temperature_Offset": 273.15}
    keys |= {"A": 1.295e-3, "B": 2.343e-4, "C": 1.019e-7}
    return resistance("Thermistor", source, wires, keys)


def rows(form: str, ranges: Sequence[tuple[int, int]], count: int = ROWS) -> bytes:
    """Rows of this `struct` form, with a random whole number from each of the ranges."""
    row = (
        struct.pack(form, *(random.randint(*ends) for ends in ranges))
        for _ in range(count)
    )
    return b"".join(row)


def daqmx_scales() -> bytes:
    """One card, with a channel for each kind of scale."""
    curve = listed("Coefficients", [0.5, 3e-4, 2e-9, -1e-14, 3e-19]) | {
        "Input_Source": 0
    }
    table = listed("Pre_Scaled_Values", [9.0, 4.0, 1.0]) | listed(
        "Scaled_Values", [0.0, 7.0, 8.5]
    )
    channels: dict[str, tuple[tuple[int, int], list[Scale]]] = {
        "linear": ((-30000, 30000), [linear(0, 3e-4, -0.2)]),
        "polynomial": ((-30000, 30000), [("Polynomial", curve)]),
        "table": (
            (0, 10000),
            [linear(0, 1e-3), ("Table", table | {"Input_Source": 1})],
        ),
        "passed on": ((1, 900), [("AdvancedAPI", {"Input_Source": 0}), linear(1, 2.0)]),
        "thermistor by current": (
            (2000, 9000),
            [linear(0, 1e-4), thermistor(1, 10134, 1e-4, 2)],
        ),
        "thermistor by voltage": (
            (5000, 15000),
            [linear(0, 1e-4), thermistor(1, 10322, 2.5, 3)],
        ),
    }
    for wires in (2, 3, 4):
        channels[f"rtd of {wires} wires"] = (
            (5000, 16000),
            [linear(0, 1e-5), rtd(1, wires)],
        )
    items = [
        Item(path(name), scaled(1, *scales), scalers=[Scaler("h", 2 * at)], widths=[20])
        for at, (name, (_, scales)) in enumerate(channels.items())
    ]
    form, ranges = f"<{len(channels)}h2x", [ends for ends, _ in channels.values()]
    return segment(items, rows(form, ranges), DAQMX) + segment(
        [], rows(form, ranges), DAQMX
    )


def daqmx_thermocouples() -> bytes:
    """Each type against one cold junction, which is a second raw number in every row."""
    items = []
    for at, letter in enumerate(THERMOCOUPLES):
        junction = [linear(1, 0.01), thermocouple(3, letter, 1)]
        chain = [
            linear(0, 0.1),
            *junction,
            combined("Add", 2, 4),
            thermocouple(5, letter, 0),
        ]
        scalers = [Scaler("i", 4 * at), Scaler("i", 32, source=1)]
        items.append(
            Item(path(letter), scaled(2, *chain), scalers=scalers, widths=[36])
        )
    return segment(items, rows("<9i", [(4000, 40000)] * 8 + [(2000, 2500)]), DAQMX)


def daqmx_two_cards() -> bytes:
    """Big-endian, with buffers of two lengths, a digital line, and a last chunk that is cut off."""
    widths = [6, 8]
    both = [Scaler("h", 0), Scaler("f", 2, source=1)]
    slow = [Scaler("i", 0, buffer=1)]
    line = [Scaler("B", 35, buffer=1)]
    items = [
        Item(
            path("a"),
            scaled(2, combined("Subtract", 0, 1)),
            scalers=both,
            widths=widths,
        ),
        Item(
            path("b"), scaled(1, linear(0, 0.25)), rows=6, scalers=slow, widths=widths
        ),
        Item(
            path("line"),
            scaled(0),
            rows=6,
            scalers=line,
            widths=widths,
            is_digital=True,
        ),
    ]

    def chunk() -> bytes:
        return rows(">hf", [(-99, 99)] * 2) + rows(">iB3x", [(-999, 999), (0, 255)], 6)

    return segment(items, chunk() + chunk()[:-20], DAQMX | BIG_ENDIAN, has_length=False)


def plain_scales() -> bytes:
    """Scales on data that is not DAQmx's: with no status, applied already, late, and the group's."""
    unstated = scaled(0, linear(RAW, 10.0, 1.0))
    del unstated["NI_Scaling_Status"], unstated["NI_Number_Of_Scales"]
    applied = scaled(0, linear(RAW, 10.0)) | {"NI_Scaling_Status": "scaled"}
    items = [
        Item(path("no status"), unstated, "d"),
        Item(path("applied"), applied, "d"),
        Item(path("late"), scaled(0), "d"),
        Item("/'other'", scaled(0, linear(RAW, 0.5))),
        Item("/'other'/'by group'", scaled(0), "d"),
    ]
    late = Item(path("late"), scaled(0, linear(RAW, 3.0)))
    return segment(items, rows("<4d", [(1, 99)] * 4)) + segment([late], b"")


def short_chunks() -> bytes:
    """Segments that end with part of a chunk: one channel after another, and then interleaved."""
    items = [
        Item(path("a"), scaled(0), "d", rows=10),
        Item(path("b"), scaled(0), "h", rows=10),
    ]

    def chunk(count: int) -> bytes:
        return rows("<d", [(50, 70)], count) + rows("<h", [(1, 9)], count)

    mixed = segment(items, rows("<dh", [(50, 70), (1, 9)], 13), INTERLEAVED)
    return segment(items, chunk(10) + chunk(4)) + segment([], chunk(7)) + mixed


def later_increment() -> bytes:
    """DAQmx learns the true interval only after its first sample."""
    first = Item(path("a"), scaled(0) | {"wf_increment": 0.001}, "f", rows=1)
    rest = Item(path("a"), {"wf_increment": 0.25}, "f")
    return segment([first], rows("<f", [(1, 99)], 1)) + segment(
        [rest], rows("<f", [(1, 99)])
    )


def as_nptdms_reads(content: bytes) -> dict[str, dict[str, list[float]]]:
    groups = TdmsFile.read(io.BytesIO(content)).groups()
    return {
        channel.name: {
            "times": channel.time_track().round(9).tolist(),
            "values": channel[:].astype(float).tolist(),
        }
        for group in groups
        for channel in group.channels()
    }


def main() -> None:
    random.seed(4713)
    FOLDER.mkdir(exist_ok=True)
    daqmx = [daqmx_scales, daqmx_thermocouples, daqmx_two_cards]
    for make in [*daqmx, plain_scales, short_chunks, later_increment]:
        content, name = make(), make.__name__.replace("_", "-")
        (FOLDER / f"{name}.tdms").write_bytes(content)
        (FOLDER / f"{name}.json").write_text(
            json.dumps(as_nptdms_reads(content)) + "\n"
        )


if __name__ == "__main__":
    main()
