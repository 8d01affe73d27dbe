#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""The servo thread's lock to the ring."""

import json
import os
import time
from pathlib import Path

from bench import Pins, door, equal, near, note, seen, sercos, until
from session import card, halcmd, hear, loaded, ring, run_in_hal, switch_on, try_halcmd

CYCLES = 25000 if os.environ.get("SERCOS_TEST_SHORT") else 100000
# At 100 ppm, a free thread passes through the whole cycle in 10000 of them.
CONTROL_CYCLES = 12000
STEP = 1000
UNLIKE_NS = 100000
RING = "[ring]\nbaud = 4\ncycle = 1000\n[drive X]\naddress = 1\nmode = position-lagless\n"
# Otherwise the watchdog would stop the drive of a free thread before a set-point went wrong.
PATIENT_RING = RING.replace("baud = 4", "baud = 16\nwatchdog = 1000")

x = Pins("sercos.0.x")


def ramp(ppm: int, cycles: int, lock: bool) -> dict[str, int]:
    """What the drive saw of a command that grows by STEP counts with each period of the thread."""
    wiring = ("loadrt integ names=ramp", "addf ramp thread",
              "setp sercos.0.x.scale 3600000", "net ramp ramp.out sercos.0.x.pos-cmd")
    with card("generic@1", "--ppm", str(ppm)):
        try:
            with loaded(PATIENT_RING, *wiring):
                until(lambda: ring["ready"])
                x["enable"] = True
                until(lambda: x["enabled"])
                ring["lock"] = lock
                Pins("ramp")["in"] = STEP * 1000
                time.sleep(0.1)
                door("clear")
                missed, slips = ring["missed"], ring["slips"]
                first, start = ring["cycle"], time.monotonic()
                time.sleep(cycles / 1000 * 1.001)
                rate = (ring["cycle"] - first) / (time.monotonic() - start)
                report = door("drive 1") | {
                    "ppm": round((rate - 1000) * 1000),
                    "missed": ring["missed"] - missed,
                    "slips": ring["slips"] - slips,
                    "margin": ring["margin-min"],
                }
        finally:
            try_halcmd("delsig ramp", "unloadrt integ")
    keys = ("setpoints", "repeats", "irregular", "missed", "slips", "margin", "ppm")
    note(f"{ppm:+} ppm, lock {'on' if lock else 'off'}: " +
         ", ".join(f"{key} {report[key]}" for key in keys))
    return report


def is_flawless(report: dict[str, int]) -> bool:
    return (report["changes"] == report["setpoints"] and report["max_step"] == STEP and
            not any(report[key] for key in ("repeats", "irregular", "missed", "slips")))


def check_locked_run(ppm: int) -> None:
    report = ramp(ppm, CYCLES, lock=True)
    assert report["setpoints"] >= CYCLES and is_flawless(report), report
    # A cycle more or less at either end shows in the measured rate.
    near(report["ppm"], ppm, 2e6 / CYCLES)


def no_set_point_is_repeated_or_skipped_with_a_fast_card() -> None:
    check_locked_run(100)


def nor_with_a_slow_card() -> None:
    check_locked_run(-100)


def without_the_lock_a_fast_card_repeats_one() -> None:
    report = ramp(100, CONTROL_CYCLES, lock=False)
    assert report["repeats"] and report["slips"] and not is_flawless(report), report


def without_the_lock_a_slow_card_skips_one() -> None:
    report = ramp(-100, CONTROL_CYCLES, lock=False)
    # Around the slip the thread is late, and the bridge only has its mean speed to go by.
    near(report["max_step"], 2 * STEP, STEP / 4)
    assert report["slips"] and not is_flawless(report), report


def margin_by_the_kernel() -> int:
    """In µs."""
    return json.loads(sercos("status", "--json"))["margin_min_ns"] // 1000


def each_start_gives_the_same_offset_and_an_enable_waits_for_it() -> None:
    errors, margins = [], []
    for ppm in (0, 1000, -200, 300) * 3:
        # Where the thread starts in the cycle is chance.
        if len(errors) >= 4 and max(errors) - min(errors) > UNLIKE_NS:
            break
        with card("generic@1", "--ppm", str(ppm)), loaded(RING, "stop"):
            x["enable"] = True
            halcmd("start")
            errors.append(ring["lock-error"])
            while not ring["locked"]:
                assert not seen(1, "control") & 0xc000 or ring["locked"]
                assert ring["enabling"] and not ring["ready"] or ring["locked"]
                time.sleep(0.002)
            until(lambda: x["enabled"] and not ring["enabling"])
            time.sleep(0.2)
            near(ring["lock-error"], 0, 1000)
            equal((ring["missed"], ring["slips"]), (0, 0))
            margins.append(margin_by_the_kernel())
    note(f"first errors, ns: {errors}; least margins, us: {margins}")
    assert max(errors) - min(errors) > UNLIKE_NS, "the starts were too much alike"
    near(max(margins), min(margins), 10)


def the_offset_can_be_moved_with_the_drive_on() -> None:
    with card("generic@1"), loaded(RING):
        switch_on(x)
        margin = ring["margin"]
        ring["offset"] += 200000
        until(lambda: not ring["locked"])
        until(lambda: ring["locked"])
        time.sleep(0.1)
        near(ring["margin"], margin - 200000, 5000)
        near(ring["margin-min"], margin - 200000, 30000)
        equal((x["enabled"], ring["missed"], ring["slips"]), (True, 0, 0))


def a_lock_that_is_cleared_on_its_way_leaves_the_period_as_it_was() -> None:
    with card("generic@1"), loaded(RING):
        until(lambda: ring["locked"])
        ring["offset"] += 400000
        time.sleep(0.005)
        ring["lock"] = False
        time.sleep(0.005)
        error = ring["lock-error"]
        time.sleep(0.02)
        assert error < -200000 and ring["ready"] and not ring["locked"]
        near(ring["lock-error"], error, 1000)


def a_thread_that_comes_before_the_feedback_never_locks_and_the_enable_fails() -> None:
    with card("generic@1"), loaded(RING, "setp sercos.0.offset -20000"):
        x["enable"] = True
        time.sleep(1)
        near(ring["lock-error"], 0, 1000)
        equal((ring["locked"], x["fault"]), (False, False))
        hear("drive 1 (X) was not enabled: the thread has not locked")
        equal((x["fault"], seen(1, "enables")), (True, 0))


def an_offset_past_the_deadline_shows_and_trips_the_watchdog() -> None:
    with card("generic@1"), loaded(RING):
        switch_on(x)
        ring["offset"] += ring["margin"] // 2
        time.sleep(0.3)
        ring["offset"] += ring["margin"] + 20000
        until(lambda: x["fault"])
        assert ring["margin-min"] < 0 and ring["missed"] >= 3


def a_second_ring_is_locked_only_if_it_follows_the_first() -> None:
    second, y = Pins("sercos.1"), Pins("sercos.1.x")
    for follows in (True, False):
        Path("second.ini").write_text(RING.replace("[drive", "follow = yes\n" * follows + "[drive"))
        with card("generic@1", "--ppm", "100"):
            sercos("sim", "up", "generic@1", "--ppm", "-100", "--follows", "0")
            with loaded(RING, "addf sercos.1.read thread", "addf sercos.1.write thread",
                        arguments="file=ring.ini,second.ini"):
                y["enable"] = True
                switch_on(x)
                time.sleep(2)
                equal((second["locked"], y["enabled"]), (follows, follows))
                equal((second["missed"], second["slips"], ring["slips"]), (0, 0, 0))


run_in_hal(
    no_set_point_is_repeated_or_skipped_with_a_fast_card,
    nor_with_a_slow_card,
    without_the_lock_a_fast_card_repeats_one,
    without_the_lock_a_slow_card_skips_one,
    each_start_gives_the_same_offset_and_an_enable_waits_for_it,
    the_offset_can_be_moved_with_the_drive_on,
    a_lock_that_is_cleared_on_its_way_leaves_the_period_as_it_was,
    a_thread_that_comes_before_the_feedback_never_locks_and_the_enable_fails,
    an_offset_past_the_deadline_shows_and_trips_the_watchdog,
    a_second_ring_is_locked_only_if_it_follows_the_first,
)
