"""A gateway as a container under systemd-nspawn, or as a virtual machine under QEMU."""

import contextlib
import shutil
import subprocess
import time
from pathlib import Path
from typing import Callable, Iterator

from rigs.programs import ROOT, run, wait_for

SYSTEM = ROOT / "build/system"
ROOTS = ROOT / "build/roots"
PACKAGE = "/opt/breathd.deb"  # in the gateway
VM_DEADLINE_S = 1800

INIT = """#!/busybox sh
for module in /modules/*; do /busybox insmod "$module" 2>/dev/null; done
/busybox mount -t devtmpfs none /dev
/busybox mount -t ext4 -o ro /dev/vda /root
exec /busybox switch_root /root /sbin/init
"""


def eventually(look: Callable[[], object], what: str) -> None:
    """For looks that each start a few processes."""

    def slowly() -> object:
        time.sleep(0.5)
        return look()

    wait_for(slowly, what)


def new_gateway(folder: Path, kind: str = "gateway") -> Path:
    """A fresh Debian with the packages at hand in /opt, but not installed."""
    root = folder / "root"
    run("cp", "--archive", "--reflink=auto", ROOTS / kind, root)
    for package in (ROOT / "build").glob("breathd*_amd64.deb"):
        shutil.copy(package, root / f"opt/{package.name.split('_')[0]}.deb")
    return root


class Container:
    def __init__(self, root: Path, init: int) -> None:
        self.root = root
        self.enter = ["nsenter", "--all", f"--target={init}", "env", "--ignore-environment"]
        self.enter += ["PATH=/usr/sbin:/usr/bin:/sbin:/bin"]

    def shell(self, script: str, status: int = 0) -> str:
        """Returns all that it printed."""
        return run(*self.enter, "sh", "-ec", f"exec 1>&2\n{script}", status=status).stderr.strip()

    def unit(self, name: str, service: str = "breathd") -> str:
        """A property of the service."""
        return self.shell(f"systemctl show --value --property={name} {service}")

    def write(self, path: str, text: str) -> None:
        (self.root / path[1:]).parent.mkdir(exist_ok=True)
        (self.root / path[1:]).write_text(text)


def init_under(nspawn: int) -> int | None:
    for child in Path(f"/proc/{nspawn}/task/{nspawn}/children").read_text().split():
        with contextlib.suppress(OSError):
            if Path(f"/proc/{child}/root/run/systemd/private").exists():
                return int(child)
    return None


@contextlib.contextmanager
def booted(root: Path, share: Path) -> Iterator[Container]:
    """With `share` at /mnt, no network but its own loopback, and unknown to any outer systemd."""
    command = ["unshare", "--mount", "sh", "-c", 'mount -t tmpfs none /run && exec "$@"', "sh"]
    command += ["systemd-nspawn", "--boot", "--private-network", "--register=no", "--keep-unit"]
    command += ["--console=read-only", "--link-journal=no", f"--directory={root}"]
    command += [f"--bind={share}:/mnt"]
    with (
        open(root.parent / "console.log", "w") as log,
        subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=log, stderr=log) as nspawn,
    ):
        try:
            container = Container(root, wait_for(lambda: init_under(nspawn.pid), "systemd"))
            container.shell("systemctl is-system-running --wait || true")
            yield container
        finally:
            nspawn.terminate()


def make_initrd(root: Path, version: str, folder: Path) -> Path:
    """Busybox, and the modules that mounting the disk takes."""
    tree = folder / "initrd"
    for name in ("modules", "dev", "root"):
        (tree / name).mkdir(parents=True)
    shutil.copy("/bin/busybox", tree)
    (tree / "init").write_text(INIT)
    (tree / "init").chmod(0o755)

    modprobe = ["chroot", str(root), "modprobe", f"--set-version={version}", "--show-depends"]
    lines = run(*modprobe, "--all", "crc32c_generic", "virtio_blk", "ext4").stdout.splitlines()
    modules = dict.fromkeys(line.split()[1] for line in lines if line.startswith("insmod"))
    for number, module in enumerate(modules):
        run("xz", "--decompress", shutil.copy(root / module[1:], tree / f"modules/{number:02}.xz"))
    run("sh", "-c", 'cd "$0" && find . | cpio --quiet -o -H newc >../initrd.cpio', tree)
    return folder / "initrd.cpio"


def make_disk(root: Path) -> Path:
    """The root as a disk, with the kernel's modules. What booting it takes is put beside it."""
    folder = root.parent
    (modules,) = (ROOTS / "kernel").glob("**/lib/modules/*")
    shutil.copytree(modules, root / "lib/modules" / modules.name, symlinks=True)
    run("chroot", root, "depmod", modules.name)
    with open(root / "etc/fstab", "a") as fstab:
        fstab.write("/dev/vda / ext4 defaults,noatime 0 0\n")
    run("mke2fs", "-q", "-t", "ext4", "-d", root, folder / "disk", "2G")
    make_initrd(root, modules.name, folder)
    shutil.copy(ROOTS / f"kernel/boot/vmlinuz-{modules.name}", folder / "vmlinuz")
    return folder / "disk"


def boot(folder: Path, disks: list[Path], program: str) -> str:
    """Runs the program on a real kernel, and returns what it wrote to /dev/ttyS1.

    Time in there is counted in instructions, so it does not matter how busy this machine is.
    """
    kernel = f"console=ttyS0 quiet panic=-1 systemd.run={program} systemd.unit=multi-user.target"
    kernel += " systemd.wants=kernel-command-line.service systemd.run_success_action=poweroff-force"
    kernel += " systemd.run_failure_action=poweroff-force"
    command = "qemu-system-x86_64 -accel tcg -icount shift=0,sleep=off -m 512".split()
    command += "-nodefaults -nic none -display none -no-reboot".split()
    command += ["-kernel", f"{folder}/vmlinuz", "-initrd", f"{folder}/initrd.cpio"]
    command += ["-append", kernel]
    for disk in disks:
        command += ["-drive", f"file={disk},format=raw,if=virtio,cache=unsafe"]
    for port in (f"file:{folder}/console.log", f"file:{folder}/output", "null"):
        command += ["-serial", port]
    subprocess.run(command, stdin=subprocess.DEVNULL, check=True, timeout=VM_DEADLINE_S)
    return (folder / "output").read_text()


def run_in_vm(root: Path, program: str) -> str:
    return boot(root.parent, [make_disk(root)], program)
