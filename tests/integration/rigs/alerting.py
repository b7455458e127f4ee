"""A gateway whose next run opens a breathing alert, and what waits in its queues."""

from pathlib import Path

from rigs.daemon import Gateway, simulated
from rigs.past import QUICK_TO_ALERT, THE_DAY_OF_THE_ALERT, execute, restore_the_eve_of_an_alert
from rigs.programs import wait_for

PATIENT = {"system": "https://example.org/patients", "id": "P-1001", "label": "Núria Vidal"}
HALF_AN_HOUR_LATER = simulated(start="2026-01-12T08:31:00", days=0.001, wearing="always")


class AlertingGateway(Gateway):
    def __init__(self, folder: Path, *receivers: dict[str, object]) -> None:
        super().__init__(folder, QUICK_TO_ALERT, patient=PATIENT, receivers=list(receivers))
        restore_the_eve_of_an_alert(self)
        execute(self, f"UPDATE patient SET identifier = '{PATIENT['id']}'; DELETE FROM actions")
        self.configure(THE_DAY_OF_THE_ALERT)
        self.configure(simulator={"machine": {"cycle_pa": 0}})  # three minutes cannot learn a cycle

    def alert_id(self) -> str:
        (found,) = (a["id"] for a in self.alerts() if a["type"] == "breathing_alert.opened")
        return str(found)

    def wait_for_empty_queues(self) -> None:
        waiting = "SELECT 1 FROM outbox WHERE state IN ('waiting', 'rejected')"
        wait_for(lambda: not self.rows(waiting), "empty queues")

    def set_receivers(self, *receivers: dict[str, object]) -> None:
        """While it runs."""
        reloads = len(self.lines("reloaded"))
        self.configure(receivers=list(receivers))
        self.reload()
        self.wait_for_log("reloaded", count=reloads + 1)
