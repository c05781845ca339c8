"""Reads and writes a pymodbus server: RTU on a pseudo-terminal, TCP, and RTU over TCP.

Usage: python scripts/check_modbus.py target/debug/hxrig
"""

import asyncio
import csv
import os
import socket
import struct
import sys
import tempfile
import tty
from asyncio.subprocess import PIPE, STDOUT
from pathlib import Path

from pymodbus import FramerType
from pymodbus.pdu import ModbusPDU
from pymodbus.server import ModbusSerialServer, ModbusTcpServer
from pymodbus.simulator import DataType, SimData, SimDevice

RIG = """
channels.T1.unit = "degC"
channels.T2.unit = "degC"
channels.T3.unit = "degC"
channels.T4.unit = "degC"
hot = { fluid = "water", t_in = "T1", t_out = "T2", flow = "0.1 kg/s" }
cold = { fluid = "water", t_in = "T3", t_out = "T4", flow = "0.1 kg/s" }
exchanger = { type = "generic", arrangement = "counterflow" }
steady.window = "1 s"

[serial]
protocol = "modbus"
interval = "50 ms"
timeout = "5 s"
registers.T1 = { register = 40001, type = "float32" }
registers.T2 = { register = 40003, type = "float32", order = "CDAB" }
registers.T3 = { register = 40011, type = "int16", factor = 0.1 }
registers.T4 = { address = 2, register = 30001, type = "int32", factor = 0.001 }

[outputs.bath]
register = 40021
type = "float32"
order = "CDAB"
read_back = true
range = [0, 80]
safe = 20.5

[outputs.chiller]
register = 40025
type = "int16"
factor = 0.1
read_back = true
range = [-20, 20]
safe = -1.5

[plan]
steps = [{ bath = 45, chiller = -5 }]
hold = "30 min"
"""
EXPECTED = {"T1": 61.25, "T2": 40.5, "T3": -12.3, "T4": 8.45}
# Each write, as pymodbus understood it.
WRITTEN: list[tuple[int, list[int]]] = []


def words(form: str, value: float) -> list[int]:
    """The registers that hold a value, the most significant first."""
    packed = struct.pack(form, value)
    return list(struct.unpack(f">{len(packed) // 2}H", packed))


def settings(bath: float, chiller: float) -> list[tuple[int, list[int]]]:
    """The address and the registers of each output."""
    return [(20, words(">f", bath)[::-1]), (24, words(">h", round(10 * chiller)))]


def note_write(is_sent: bool, message: ModbusPDU) -> ModbusPDU:
    if not is_sent and message.function_code in (6, 16):
        WRITTEN.append((message.address, list(message.registers)))
    return message


def devices() -> list[SimDevice]:
    floats = words(">f", 61.25) + words(">f", 40.5)[::-1]
    first = floats + [0] * 6 + words(">h", -123) + [0] * 20
    return [
        SimDevice(number, [SimData(0, values=values, datatype=DataType.REGISTERS)])
        for number, values in [(1, first), (2, words(">i", 8450))]
    ]


def null_modem() -> tuple[str, str]:
    """Two pseudo-terminals, each of which receives what the other sends."""
    (left, left_port), (right, right_port) = os.openpty(), os.openpty()
    loop = asyncio.get_running_loop()
    for port in (left_port, right_port):
        tty.setraw(port)
    loop.add_reader(left, lambda: os.write(right, os.read(left, 4096)))
    loop.add_reader(right, lambda: os.write(left, os.read(right, 4096)))
    return os.ttyname(left_port), os.ttyname(right_port)


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return int(probe.getsockname()[1])


def table(folder: Path, name: str) -> list[dict[str, str]]:
    with next(folder.glob(f"runs/*/{name}")).open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


async def check(hxrig: Path, name: str, port: str, keys: str) -> None:
    """The plan is stopped in its only step, which is exit status 1."""
    WRITTEN.clear()
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary)
        (folder / "rig.toml").write_text(
            RIG.replace("[serial]\n", "[serial]\n" + keys), encoding="utf-8"
        )
        arguments = ["monitor", "rig.toml", "--port", port, "--duration", "5s"]
        arguments += ["--plan"]
        monitor = await asyncio.create_subprocess_exec(
            hxrig, *arguments, cwd=folder, stdout=PIPE, stderr=STDOUT
        )
        events = (await monitor.communicate())[0].decode()
        rows = table(folder, "raw.csv")
        wrong = [
            row
            for row in rows
            if any(float(row[key]) != value for key, value in EXPECTED.items())
        ]
        if monitor.returncode != 1 or wrong or len(rows) < 10 or "rejected (" in events:
            sys.exit(f"{name} failed: {len(rows)} rows, {wrong[:3]}\n{events}")
        if WRITTEN != [*settings(45, -5), *reversed(settings(20.5, -1.5))]:
            sys.exit(f"{name} wrote {WRITTEN}\n{events}")
        print(f"{name}: all {len(rows)} samples and {len(WRITTEN)} writes are right")


async def main(hxrig: Path) -> None:
    server_port, port = null_modem()
    serial = ModbusSerialServer(
        devices(), port=server_port, baudrate=9600, trace_pdu=note_write
    )
    await serial.serve_forever(background=True)
    await check(hxrig, "RTU", port, "")
    await serial.shutdown()  # type: ignore[no-untyped-call]
    for name, framer, keys in [
        ("TCP", FramerType.SOCKET, ""),
        ("RTU over TCP", FramerType.RTU, 'framing = "rtu"\n'),
    ]:
        number = free_port()
        server = ModbusTcpServer(
            devices(),
            framer=framer,
            address=("127.0.0.1", number),
            trace_pdu=note_write,
        )
        await server.serve_forever(background=True)
        await check(hxrig, name, f"tcp://127.0.0.1:{number}", keys)
        await server.shutdown()  # type: ignore[no-untyped-call]


if __name__ == "__main__":
    asyncio.run(main(Path(sys.argv[1]).resolve()))
