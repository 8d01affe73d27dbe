# SPDX-License-Identifier: GPL-2.0
"""HAL without the rest of LinuxCNC: a thread of 1 ms, and the component loaded into it."""

import contextlib
import subprocess
import time
from collections.abc import Iterator
from pathlib import Path

from bench import Case, Pins, as_operator, await_phrases, equal, run_cases, sercos, set_up, until

ring = Pins("sercos.0")
heard = 0


def try_halcmd(*lines: str) -> int:
    process = as_operator("halcmd", "-f", stdin=subprocess.PIPE)
    process.communicate("".join(f"{line}\n" for line in lines))
    return process.returncode


def halcmd(*lines: str) -> None:
    equal(try_halcmd(*lines), 0)


def said() -> str:
    """What LinuxCNC has printed since the last call."""
    global heard
    time.sleep(0.05)
    log = Path("log").read_text()
    news, heard = log[heard:], len(log)
    return news


def hear(*phrases: str) -> None:
    await_phrases(said, *phrases)


@contextlib.contextmanager
def card(*arguments: str) -> Iterator[None]:
    sercos("sim", "up", *arguments)
    try:
        yield
    finally:
        sercos("sim", "down")


@contextlib.contextmanager
def loaded(ring_file: str, *wiring: str, arguments: str = "file=ring.ini") -> Iterator[None]:
    """The component in the thread, around the functions that the wiring adds."""
    Path("ring.ini").write_text(ring_file)
    try:
        halcmd(f"loadrt sercos {arguments}", "addf sercos.0.read thread", *wiring,
               "addf sercos.0.write thread")
        said()
        yield
    finally:
        try_halcmd("unloadrt sercos")


def switch_on(*drives: Pins) -> None:
    until(lambda: ring["ready"])
    for drive in drives:
        drive["pos-cmd"] = drive["pos-fb"]
        drive["enable"] = True
    until(lambda: all(drive["enabled"] for drive in drives))


def switch_off(*drives: Pins) -> None:
    for drive in drives:
        drive["enable"] = False
    time.sleep(0.1)


def reset() -> None:
    ring.pulse("reset")
    until(lambda: ring["ready"])


def glide(drive: Pins, target: float, steps: int = 50) -> None:
    """Move pos-cmd, and let the axis settle."""
    start = drive["pos-cmd"]
    for step in range(1, steps + 1):
        drive["pos-cmd"] = start + (target - start) * step / steps
        time.sleep(0.002)
    time.sleep(0.2)


def run_in_hal(*cases: Case) -> None:
    set_up()
    halcmd("loadrt threads name1=thread period1=1000000", "start")
    Pins.attach()
    try:
        run_cases(*cases)
    finally:
        Pins.detach()
        as_operator("halrun", "-U").wait()
