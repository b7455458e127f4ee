"""The bench of the shutter test and the ventilator: a fake ADC, and a coil on a Modbus server."""

import contextlib
import json
import subprocess
from pathlib import Path
from typing import Any, Iterator

from rigs.daemon import Gateway
from rigs.iio import IioRig, Wave, adc
from rigs.modbus import ModbusRig
from rigs.programs import BREATHCTL, DEADLINE_S, wait_for

COIL = 7


class Bench:
    def __init__(self, folder: Path, iio: IioRig, modbus: ModbusRig) -> None:
        self.folder, self.iio, self.modbus = folder, iio, modbus
        self.gateway = Gateway(folder, modbus=modbus.link)
        self.processes: list[subprocess.Popen[str]] = []
        modbus.coils[COIL] = True  # as an earlier accident might have left it

    @property
    def coil_on(self) -> bool:
        return self.modbus.coils[COIL]

    def plug(self, rate_hz: int, pressure_pa: Wave, flow_l_s: Wave | None = None) -> None:
        channels = {"pressure": {"device": "ad7606", "channel": "voltage0", "gain": 1}}
        waves = [pressure_pa]
        if flow_l_s:
            channels["flow"] = {"device": "ad7606", "channel": "voltage1", "gain": 0.001}
            waves.append(lambda time_s: 1000 * flow_l_s(time_s) if flow_l_s else 0)
        self.sensor = self.iio.plug(adc(*waves))
        self.gateway.configure(sensor={"rate_hz": rate_hz, "channels": channels})

    def command(self, name: str, *options: object) -> list[str]:
        return self.iio.command(
            BREATHCTL, name, "--live", "--config", self.gateway.config, *options
        )

    def start(self, name: str, *options: object) -> "subprocess.Popen[str]":
        """Standard input takes keys, and standard error goes to `messages`."""
        with (self.folder / "stderr").open("w") as stderr:
            process = subprocess.Popen(
                self.command(name, *options),
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=stderr,
                text=True,
                start_new_session=True,
            )
        self.processes.append(process)
        return process

    @property
    def messages(self) -> str:
        return (self.folder / "stderr").read_text()

    def wait_for_message(self, text: str) -> None:
        wait_for(lambda: text in self.messages, f"'{text}'")

    def wait_for_coil_on(self) -> None:
        """For a write after this call; a short pulse may be over by the time that it is seen."""
        writes, seen = self.modbus.coil_writes, len(self.modbus.coil_writes)
        wait_for(lambda: any(state for _, _, state in writes[seen:]), "the coil to go on")

    def result(self, process: "subprocess.Popen[str]", status: int = 0) -> Any:
        output, _ = process.communicate(timeout=DEADLINE_S)
        assert process.returncode == status, self.messages
        return json.loads(output)


def press(process: "subprocess.Popen[str]", keys: str) -> None:
    assert process.stdin
    process.stdin.write(keys)
    process.stdin.flush()


@contextlib.contextmanager
def open_bench(folder: Path, link: str = "tcp") -> Iterator[Bench]:
    with IioRig(folder) as iio, ModbusRig(folder, link) as modbus:
        bench = Bench(folder, iio, modbus)
        try:
            yield bench
        finally:
            for process in bench.processes:
                with process:
                    process.kill()
