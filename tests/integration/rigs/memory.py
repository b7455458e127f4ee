"""Running a program under a memory cap."""

import os
from pathlib import Path

MEMORY_CAP_MIB = 32


def capped(program: Path, *arguments: object) -> list[str]:
    """A command line that aborts past the cap. ASan cannot run under the kernel's limits."""
    command = [str(word) for word in (program, *arguments)]
    if b"__asan_init" not in program.read_bytes():
        return ["prlimit", f"--data={MEMORY_CAP_MIB << 20}", *command]
    limits = f"max_allocation_size_mb={MEMORY_CAP_MIB}:hard_rss_limit_mb={8 * MEMORY_CAP_MIB}"
    return ["env", f"ASAN_OPTIONS={os.environ['ASAN_OPTIONS']}:{limits}", *command]
