#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Faults of the ring, of drives and of the wiring; resets; and what loadrt refuses."""

import time
from pathlib import Path

from bench import Pins, door, equal, near, note, seen, sercos, until
from session import (card, glide, halcmd, hear, loaded, reset, ring, run_in_hal, said, switch_off,
                     switch_on, try_halcmd)

RING = ("[ring]\nbaud = 4\ncycle = 1000\n[drive X]\naddress = 1\nmode = position\n"
        "max-step = 100000\n[drive Y]\naddress = 2\nmode = position\n")
# A run-up or a request that the thread waited for would take many cycles.
LONGEST_CALL_NS = 100000

x, y = Pins("sercos.0.x"), Pins("sercos.0.y")


def check_never_blocked() -> None:
    longest = max(ring["read.tmax"], ring["write.tmax"])
    note(f"longest call: {longest} ns")
    assert 0 < longest < LONGEST_CALL_NS


def a_drive_error_faults_all_and_is_told_in_words() -> None:
    with card("generic@1-2"), loaded(RING):
        switch_on(x, y)
        door("fault 2 0x4 0x20")
        hear("sercos.0: drive 2 (Y)", "motor")
        equal((x["fault"], y["fault"], ring["fault"], ring["ready"]), (True, True, True, False))
        equal((y["class1"], y["error-code"], x["class1"], ring["phase"]), (4, 0x20, 0, 4))
        assert y["status-word"] & 0x2000 and not (x["enabled"] or y["enabled"] or y["ready"])

        ring.pulse("reset")
        hear("drive 2 (Y)", "S-0-0099")
        equal((x["fault"], y["fault"]), (False, True))

        door("fault 2 0")
        y.pulse("reset")
        until(lambda: ring["ready"] and not y["class1"])
        time.sleep(0.1)
        equal((seen(1, "enables"), seen(2, "enables"), ring["enabling"]), (1, 1, False))
        switch_off(x, y)
        switch_on(x, y)


def a_warning_or_a_drive_that_stops_alone_leaves_the_others_on() -> None:
    with card("generic@1-2"), loaded(RING + "on-fault = stop-alone\n"):
        switch_on(x, y)
        door("warn 2 0x2")
        until(lambda: y["warning"])
        equal((x["warning"], y["enabled"], ring["ready"]), (False, True, True))
        door("fault 2 0x4")
        until(lambda: y["fault"])
        door("fault 2 0")
        reset()
        equal((x["fault"], seen(1, "following"), seen(1, "stops")), (False, 1, 0))


def single_lost_telegrams_are_counted_and_no_fault() -> None:
    with card("generic@1-2"), loaded(RING):
        switch_on(x, y)
        for fault in ("drop mst 1 2", "drop mdt 1 2", "drop mdt 1 2"):
            door(fault)
            time.sleep(0.01)
        until(lambda: (ring["mst-errors"], ring["mdt-errors"]) == (1, 2))
        before = x["at-errors"], y["at-errors"]
        door("drop at 1 2")
        time.sleep(0.01)
        equal((x["at-errors"], y["at-errors"]), (before[0], before[1] + 1))
        equal((x["enabled"], y["enabled"], said()), (True, True, ""))


def a_reset_with_the_fibre_still_cut_fails_and_can_be_repeated() -> None:
    with card("generic@1-2"), loaded(RING):
        switch_on(x, y)
        door("cut 1")
        hear("the ring has left CP4")
        ring.pulse("reset")
        time.sleep(0.1)
        equal((ring["phase"], x["fault"], y["fault"]), (0, True, True))
        hear("the run-up failed")
        door("mend")
        reset()
        switch_off(x, y)
        switch_on(x, y)
        check_never_blocked()


def a_ring_that_recovers_by_itself_still_needs_the_reset() -> None:
    with card("generic@1-2"), loaded(RING.replace("[ring]", "[ring]\nrecover = yes")):
        switch_on(x, y)
        door("cut 1")
        until(lambda: x["fault"])
        door("move 1 50000")
        door("mend")
        until(lambda: ring["locked"])
        near(x["pos-fb"], 5, 1e-9)
        equal((ring["phase"], x["fault"], y["fault"], seen(1, "enabled")), (4, True, True, 0))
        switch_off(x, y)
        reset()
        switch_on(x, y)


def a_drive_that_was_lost_comes_back_with_a_reset() -> None:
    with card("generic@1-2"), loaded(RING):
        switch_on(x, y)
        door("drop mdt 2 1")
        hear("drive 2 (Y)", "lost")
        equal((x["fault"], y["fault"], ring["phase"], seen(2, "phase")), (True, True, 4, 0))
        switch_off(x, y)
        reset()
        switch_on(x, y)


def one_reset_is_enough_for_a_drive_that_restarts_by_it() -> None:
    with card("s700@1", "generic@2"), loaded(RING):
        switch_on(x, y)
        door("fault 1 0x20")
        hear("drive 1 (X)")
        door("fault 1 0")
        switch_off(x, y)
        reset()
        equal((seen(1, "restarts"), said()), (1, ""))
        switch_on(x, y)
        check_never_blocked()


def a_dead_service_channel_does_not_hold_the_thread_up() -> None:
    with card("generic@1-2"), loaded(RING + "on-fault = stop-alone\n"):
        switch_on(x, y)
        door("busy 2 1")
        y["probe-enable"] = True
        glide(x, 90)
        near(x["pos-fb"], 90, 0.001)
        until(lambda: y["fault"])
        hear("drive 2 (Y)", "busy")
        near(float(sercos("read", "X", "S-0-0051").split()[0]), 90, 0.001)
        equal((x["enabled"], ring["missed"], ring["slips"]), (True, 0, 0))
        check_never_blocked()


def a_card_that_vanishes_or_a_ring_taken_down_is_a_fault() -> None:
    for strike, words in ((lambda: door("vanish"), "left CP4"),
                          (lambda: sercos("down"), "taken down")):
        with card("generic@1-2"), loaded(RING):
            until(lambda: ring["ready"])
            strike()
            hear(words)
            equal((x["fault"], y["fault"], ring["ready"]), (True, True, False))
            until(lambda: ring["phase"] == 0)


def bad_values_on_pins_are_faults_and_move_nothing() -> None:
    with card("generic@1-2"), loaded(RING):
        for pin, value, when_on, words in (
            ("pos-cmd", 11, False, "would jump: pos-cmd is 11, but the axis is at 0"),
            ("pos-cmd", 11, True, "max-step"),
            ("pos-cmd", float("nan"), False, "would jump"),
            ("pos-cmd", float("nan"), True, "out of range"),
            ("pos-cmd", 1e300, True, "out of range"),
            ("scale", 0, False, "cannot be enabled with a scale of 0"),
            ("mode", 1, False, "has no operation mode 1"),
            ("mode", 9, True, "has no operation mode 9"),
            ("probe-number", 3, True, "has no probe 3"),
        ):
            good = x[pin]
            if when_on:
                switch_on(x)
            x[pin], x["enable"], x["probe-enable"] = value, True, pin == "probe-number"
            hear("drive 1 (X)", words)
            equal((x["fault"], seen(1, "enabled"), seen(1, "travel")), (True, 0, 0))
            x[pin], x["probe-enable"] = good, False
            switch_off(x)
            reset()


def a_drive_without_power_or_presence_cannot_be_enabled() -> None:
    spare = Pins("sercos.0.spare-part")
    with (card("generic@1", "generic@2,charge=60000"),
          loaded(RING + "[drive Spare Part]\naddress = 3\npresence = absent\n")):
        switch_on(x)
        equal((x["ready"], y["ready"], spare["ready"]), (True, False, False))
        y["enable"] = spare["enable"] = True
        hear("drive 3 (Spare Part) cannot be enabled: it was absent")
        equal((spare["fault"], y["fault"], ring["enabling"]), (True, False, True))
        until(lambda: y["fault"])
        hear("drive 2 (Y) was not enabled: it")
        equal(ring["enabling"], False)


def a_thread_of_another_period_enables_nothing() -> None:
    with card("generic@1-2"), loaded(RING.replace("1000\n", "2000\n", 1), "stop"):
        x["enable"] = True
        halcmd("start")
        hear("the thread's period is 1000000 ns, but the ring's cycle 2000000 ns")
        ring.pulse("reset")
        time.sleep(0.3)
        equal((x["fault"], ring["ready"], seen(1, "enables")), (True, False, 0))


def unloading_brakes_a_moving_drive() -> None:
    with card("generic@1-2"):
        with loaded(RING.replace("position", "velocity")):
            switch_on(x)
            x["vel-cmd"] = 3600
            time.sleep(0.1)
        equal([seen(1, key) for key in ("enabled", "stops", "torque_cuts")], [0, 1, 0])
        with loaded(RING):
            switch_on(x)


def loadrt_says_what_it_refuses() -> None:
    with card("generic@1-2"):
        for arguments, text, words in (
            ("", RING, "name the ring file"),
            ("file=none.ini", RING, "none.ini"),
            ("file=ring.ini units=furlong", RING, "units= takes mm or inch"),
            ("file=ring.ini ring=0,1", RING, "ring= takes one number"),
            ("file=ring.ini ring=7", RING, "sercos.7: "),
            ("file=ring.ini,ring.ini ring=0,0", RING, "sercos.0: "),
            ("file=ring.ini", RING + "speed = 3\n", "ring.ini:11"),
            ("file=ring.ini", RING + "[drive Z]\naddress = 3\n", "drive 3"),
            ("file=ring.ini", RING.replace("X", "a b").replace("Y", "a.b"), "sercos.0.a-b.*"),
            ("file=ring.ini", RING.replace("X", "x" * 25), "at most 24 bytes"),
        ):
            Path("ring.ini").write_text(text)
            assert try_halcmd(f"loadrt sercos {arguments}"), arguments
            hear(words)
        with loaded(RING.replace("X", "x" * 24).replace(" Y", "")):
            until(lambda: Pins("sercos.0." + "x" * 24)["ready"] and Pins("sercos.0.2")["ready"])


run_in_hal(
    a_drive_error_faults_all_and_is_told_in_words,
    a_warning_or_a_drive_that_stops_alone_leaves_the_others_on,
    single_lost_telegrams_are_counted_and_no_fault,
    a_reset_with_the_fibre_still_cut_fails_and_can_be_repeated,
    a_ring_that_recovers_by_itself_still_needs_the_reset,
    a_drive_that_was_lost_comes_back_with_a_reset,
    one_reset_is_enough_for_a_drive_that_restarts_by_it,
    a_dead_service_channel_does_not_hold_the_thread_up,
    a_card_that_vanishes_or_a_ring_taken_down_is_a_fault,
    bad_values_on_pins_are_faults_and_move_nothing,
    a_drive_without_power_or_presence_cannot_be_enabled,
    a_thread_of_another_period_enables_nothing,
    unloading_brakes_a_moving_drive,
    loadrt_says_what_it_refuses,
)
