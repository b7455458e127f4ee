"""A small real file system, mounted over a folder for the commands that `wrap` runs."""

import contextlib
import shutil
import subprocess
from pathlib import Path
from typing import Sequence

import pytest

from rigs.iio import UNSHARE, has_user_namespaces
from rigs.programs import run

MOUNT = 'mount -t tmpfs -o size=$1 none "$0" && echo mounted && exec cat'


class SmallDisk:
    """It starts with the folder's files, and leaves its own there in the end."""

    def __init__(self, folder: Path, size_mib: int = 4) -> None:
        if not has_user_namespaces():
            pytest.skip("a small disk needs user namespaces, which are not available here")
        self.folder = folder
        self.size_mib = size_mib
        command = [*UNSHARE, "sh", "-c", MOUNT, str(folder), f"{size_mib}m"]
        self.holder = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self.inside = Path(f"/proc/{self.holder.pid}/root{folder}")

    def __enter__(self) -> "SmallDisk":
        assert self.holder.stdout and self.holder.stdout.readline()
        shutil.copytree(self.folder, self.inside, dirs_exist_ok=True)
        return self

    def __exit__(self, *exception: object) -> None:
        for covered in self.folder.iterdir():
            covered.unlink()
        shutil.copytree(self.inside, self.folder, dirs_exist_ok=True)
        self.holder.communicate()

    def wrap(self, *command: object) -> Sequence[object]:
        enter = ["nsenter", "--user", "--mount", "--preserve-credentials"]
        return [*enter, f"--target={self.holder.pid}", *command]

    def fail(self, how: str) -> None:
        if how == "read_only":
            run(*self.wrap("mount", "-o", "remount,bind,ro", self.folder))
            return
        with contextlib.suppress(OSError):
            (self.inside / "filler").write_bytes(bytes((self.size_mib + 1) << 20))

    def mend(self) -> None:
        run(*self.wrap("mount", "-o", "remount,bind,rw", self.folder))
        (self.inside / "filler").unlink(missing_ok=True)
