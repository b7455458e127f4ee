"""The patient's status and the notices on breaks, through the real daemon."""

import json
import socket
from pathlib import Path

from rigs.daemon import Gateway, simulated
from rigs.receiver import Receiver
from rigs.schema import check_message

HEADLINE = "No breathing seen"


def test_every_place_shows_the_same_status(tmp_path: Path) -> None:
    with Receiver() as receiver, socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as manager:
        gateway = Gateway(tmp_path, simulated(days=1.4, wearing="never"))
        gateway.configure(receivers=[{"url": receiver.url}])
        address = gateway.socket.with_name("notify")
        manager.bind(str(address))
        manager.settimeout(120)
        with gateway.running(
            "--stay", wrap=lambda *words: ["env", f"NOTIFY_SOCKET={address}", *words]
        ):
            while HEADLINE.lower() not in manager.recv(1024).decode():
                pass
            manager.close()
            gateway.wait_for_log("source_ended")
            notice = receiver.wait_for("no_breathing.opened")
            check_message(notice)
            assert notice["data"]["notice"]["hours"] == 24
            assert "The machine is running. This is no emergency alarm" in notice["sentence"]
            shown = json.loads(gateway.ctl("status", "--format", "json").stdout)["status"]
            assert shown["headline"] == notice["status"]["headline"] == HEADLINE
            assert f"Patient       {HEADLINE}\n" in gateway.ctl("status").stdout
    assert gateway.lines("slot_closed")[-1].endswith(f"Overall: {HEADLINE.lower()}.")
    assert f"{HEADLINE}</h1>" in gateway.ctl("report").stdout
    assert HEADLINE in gateway.ctl("status", status=1).stdout


def test_a_gateway_that_runs_only_with_the_machine_asks_for_another_socket(tmp_path: Path) -> None:
    gateway = Gateway(tmp_path)
    for day in range(5, 9):
        gateway.configure(simulated(start=f"2026-01-0{day}T09:00:00Z", days=0.1, wearing="always"))
        gateway.run()
    assert gateway.technical() == ["gateway_power_shared raised"]
    assert "another socket" in gateway.lines("gateway_power_shared")[0]
    (notice,) = (alert for alert in gateway.alerts() if alert["type"] == "use_notice.opened")
    assert "hours without power count as unused" in notice["sentence"]
    with gateway.running("--stay"):
        assert "another socket" in gateway.ctl("doctor", "--no-wait", status=1).stdout
