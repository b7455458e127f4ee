"""A program's clocks, which a test sets. Unlike a bedside's, they date its signatures too."""

import time
from datetime import datetime, timezone
from pathlib import Path

from rigs.bedside import Clocks
from rigs.daemon import Wrapper, preloading


class WallClock(Clocks):
    def __init__(self, folder: Path) -> None:
        super().__init__(folder, datetime.now(timezone.utc).replace(tzinfo=None).isoformat())
        self.wrap = self.with_shims()

    def with_shims(self, *shims: str, **variables: object) -> Wrapper:
        return preloading("clock", *shims, SHIM_CLOCK=self.file, SHIM_TIME=1, **variables)

    def set(self, time_s: float) -> None:
        self.step(time_s - self.true_s(), synchronised=True)

    def set_ahead(self, seconds: float) -> None:
        self.set(time.time() + seconds)
