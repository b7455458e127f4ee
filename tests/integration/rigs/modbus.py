"""A Modbus device played by pymodbus, on loopback TCP or on a serial line made of a pty.

    with ModbusRig(tmp_path, "rtu") as device:
        device.holding[0] = 935
        config = {"modbus": device.link}

An address that is not in its table is refused. It answers as any unit.
"""

import asyncio
import functools
import logging
import subprocess
import threading
import time
from pathlib import Path
from typing import Any

import pymodbus.server
import pymodbus.transaction
from pymodbus.datastore import ModbusServerContext

from rigs.programs import DEADLINE_S, wait_for

logging.getLogger("pymodbus").setLevel(logging.CRITICAL)

WRITE_COIL = 5


def new_server(store: object, is_rtu: bool) -> tuple[Any, Any]:
    """The server, and what makes the handler of one connection."""
    context = ModbusServerContext(store, single=True)
    library: Any = pymodbus  # Debian 12 has version 3.0 and Debian 13 has 3.8, which differ here
    if hasattr(library, "FramerType"):
        framer = library.FramerType.RTU if is_rtu else library.FramerType.SOCKET
        server = library.server.ModbusTcpServer(context, framer=framer)
        return server, server.handle_new_connection
    framer = (
        library.transaction.ModbusRtuFramer if is_rtu else library.transaction.ModbusSocketFramer
    )
    server = library.server.async_io.ModbusTcpServer(context, framer)
    return server, functools.partial(server.handler, server)


class ModbusRig:
    def __init__(self, folder: Path, kind: str = "tcp") -> None:
        self.holding: dict[int, int] = {}
        self.inputs: dict[int, int] = {}
        self.coils: dict[int, bool] = {}
        self.discrete: dict[int, bool] = {}
        self.coil_writes: list[tuple[float, int, bool]] = []  # CLOCK_MONOTONIC, address, state
        self.delays_s: dict[int, list[float]] = {}  # for the next replies about an address

        self.serial_port = folder / "ttyMODBUS" if kind == "rtu" else None
        self.port = 0
        self.server: Any = None
        self.adapter: subprocess.Popen[bytes] | None = None
        self.loop = asyncio.new_event_loop()
        self.thread = threading.Thread(target=self.loop.run_forever, daemon=True)

    def __enter__(self) -> "ModbusRig":
        self.thread.start()
        self.plug()
        return self

    def __exit__(self, *exception: object) -> None:
        self.unplug()
        self.loop.call_soon_threadsafe(self.loop.stop)
        self.thread.join()
        self.loop.close()

    @property
    def link(self) -> dict[str, object]:
        """The keys of the config that reach it."""
        if self.serial_port:
            return {"device": str(self.serial_port)}
        return {"host": "127.0.0.1", "port": self.port}

    def plug(self) -> None:
        """Brings it back at the same address."""
        asyncio.run_coroutine_threadsafe(self.listen(), self.loop).result(DEADLINE_S)
        if self.serial_port:
            line = f"pty,rawer,link={self.serial_port}"
            self.adapter = subprocess.Popen(["socat", line, f"tcp:127.0.0.1:{self.port},nodelay"])
            wait_for(self.serial_port.exists, "the serial port")

    def unplug(self) -> None:
        if self.adapter:
            self.adapter.terminate()
            self.adapter.wait()
        asyncio.run_coroutine_threadsafe(self.close(), self.loop).result(DEADLINE_S)

    def hang_up(self) -> None:
        """Closes its TCP connections, as many servers do with idle ones."""
        asyncio.run_coroutine_threadsafe(self.drop_clients(), self.loop).result(DEADLINE_S)

    async def listen(self) -> None:
        owner, handler = new_server(self, is_rtu=self.serial_port is not None)
        self.clients = owner.active_connections
        self.server = await self.loop.create_server(handler, "127.0.0.1", self.port)
        self.port = self.server.sockets[0].getsockname()[1]

    async def drop_clients(self) -> None:
        for client in list(self.clients.values()):
            client.transport.abort()
        while len(asyncio.all_tasks()) > 1:
            await asyncio.sleep(0.001)

    async def close(self) -> None:
        self.server.close()
        await self.drop_clients()

    # The rest is the data store that pymodbus calls.

    def table(self, function: int) -> dict[int, Any]:
        tables: dict[int, Any] = {2: self.discrete, 3: self.holding, 4: self.inputs}
        return dict(tables.get(function, self.coils))

    def validate(self, function: int, address: int, count: int = 1) -> bool:
        if self.delays_s.get(address):
            time.sleep(self.delays_s[address].pop(0))  # like a real device, it does nothing else
        return all(address + i in self.table(function) for i in range(count))

    def getValues(self, function: int, address: int, count: int = 1) -> list[int]:
        return [self.table(function)[address + i] for i in range(count)]

    def setValues(self, function: int, address: int, values: list[bool]) -> None:
        assert function == WRITE_COIL, "breathd must never write a register"
        self.coils[address] = bool(values[0])
        self.coil_writes.append((time.monotonic(), address, bool(values[0])))

    async def async_getValues(self, function: int, address: int, count: int = 1) -> list[int]:
        return self.getValues(function, address, count)

    async def async_setValues(self, function: int, address: int, values: list[bool]) -> None:
        self.setValues(function, address, values)
