# SPDX-License-Identifier: GPL-2.0
"""What the tests with LinuxCNC share: TAP, the simulated card, and an ordinary user's session.

They are root themselves, for the side door of the model.
"""

import ctypes
import grp
import os
import shutil
import subprocess
import sys
import time
import traceback
from pathlib import Path
from typing import Any, Callable

import _hal

SOURCE = Path(os.environ["SERCOS_SRC"])
BUILD = Path(os.environ["SERCOS_BUILD"])
NOBODY = 65534
CLONE_NEWNS = 0x20000
POLL_SECONDS = 0.02

Case = Callable[[], None]


def run_cases(*cases: Case) -> None:
    """A case that asserts all it must is ok. Arguments pick cases by name. Does not return."""
    cases = tuple(case for case in cases
                  if any(word in case.__name__ for word in sys.argv[1:] or [""]))
    failed = False
    print(f"1..{len(cases)}", flush=True)
    for number, case in enumerate(cases, 1):
        verdict = "ok"
        try:
            case()
        except Exception:
            verdict, failed = "not ok", True
            note(traceback.format_exc() + log_tail())
        print(verdict, number, case.__name__.replace("_", " "), flush=True)
    sys.exit(failed)


def note(text: str) -> None:
    print("# " + text.strip().replace("\n", "\n# "), flush=True)


def log_tail() -> str:
    log = Path("log")
    return "\n".join(log.read_text().splitlines()[-12:]) if log.exists() else ""


def near(value: float, expected: float, tolerance: float) -> None:
    assert abs(value - expected) <= tolerance, f"{value} is not {expected} within {tolerance}"


def equal(value: object, expected: object) -> None:
    assert value == expected, f"{value!r} is not {expected!r}"


def until(condition: Callable[[], object], seconds: float = 30) -> None:
    """The limit is wide, as a guest's time leaps while a program waits for a page of the host."""
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, f"not within {seconds} s"
        time.sleep(POLL_SECONDS)


def await_phrases(news: Callable[[], str], *phrases: str) -> None:
    text = ""

    def all_came() -> bool:
        nonlocal text
        text += news()
        return all(phrase in text for phrase in phrases)

    until(all_came)


def sercos(*arguments: str) -> str:
    return subprocess.run(["sercos", *arguments], check=True, text=True,
                          stdout=subprocess.PIPE).stdout


def door(command: str, ring: int = 0) -> dict[str, int]:
    descriptor = os.open(f"/sys/kernel/debug/sercos_sim/ring{ring}", os.O_RDWR)
    try:
        os.write(descriptor, command.encode())
        words = os.read(descriptor, 65536).decode().split()
    finally:
        os.close(descriptor)
    return {key: int(value, 0) for key, value in (word.split("=") for word in words)}


def seen(address: int, key: str) -> int:
    return door(f"drive {address}")[key]


def set_up() -> None:
    """Lay the module and the library over /usr/lib, for this process and its children alone.

    LinuxCNC's loader is set-user-id, and looks nowhere else. They are copies in memory, as a
    guest's time runs on while it fetches a page from the host.
    """
    layer = Path("layer").resolve()
    (layer / "linuxcnc/modules").mkdir(parents=True)
    shutil.copy(BUILD / "linuxcnc/sercos.so", layer / "linuxcnc/modules")
    shutil.copy(BUILD / "libsercos.so.0", layer)
    if ctypes.CDLL(None).unshare(CLONE_NEWNS):
        sys.exit("cannot make a mount namespace")
    subprocess.run(["mount", "--make-rprivate", "/"], check=True)
    subprocess.run(["mount", "-t", "overlay", "-o", f"lowerdir={layer}:/usr/lib", "layer",
                    "/usr/lib"], check=True)
    os.chown(".", NOBODY, NOBODY)
    # LinuxCNC shares its tool table through a file there.
    os.environ["HOME"] = os.getcwd()


def as_operator(*command: str, **options: Any) -> subprocess.Popen[str]:
    """Start a program as an ordinary user, who is in the group of the ring."""
    environment = {"HOME": os.getcwd(), "PATH": "/usr/bin:/bin", "USER": "nobody"}
    groups = [grp.getgrnam("sercos").gr_gid]
    with open("log", "a") as log:
        os.chmod("log", 0o666)
        return subprocess.Popen(command, user=NOBODY, group=NOBODY, extra_groups=groups, text=True,
                                env=environment, stdout=log, stderr=log, **options)


class Pins:
    """The pins and parameters below one prefix, as items."""

    component: Any = None

    def __init__(self, prefix: str) -> None:
        self.prefix = prefix

    @classmethod
    def attach(cls) -> None:
        """Only after LinuxCNC's user has made HAL's memory."""
        cls.component = _hal.component(f"selftest{os.getpid()}")
        cls.component.ready()

    @classmethod
    def detach(cls) -> None:
        cls.component.exit()

    def __getitem__(self, name: str) -> Any:
        return _hal.get_value(f"{self.prefix}.{name}")

    def __setitem__(self, name: str, value: float) -> None:
        _hal.set_p(f"{self.prefix}.{name}", str(int(value) if isinstance(value, bool) else value))

    def pulse(self, name: str) -> None:
        for level in (1, 0):
            self[name] = level
            time.sleep(0.005)
