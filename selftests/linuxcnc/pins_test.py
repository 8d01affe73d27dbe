#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""The pins of a drive, against what the model sees."""

import re
import time

import _hal
from bench import SOURCE, Pins, door, equal, near, seen, until
from session import (card, glide, hear, loaded, reset, ring, run_in_hal, said, switch_off,
                     switch_on)

TURN = 3600000
HEAD = "[ring]\nbaud = 16\ncycle = 1000\n[drive X]\naddress = 1\n"
ROTARY = HEAD + "mode = position-lagless\n"
# 10 mm to a turn, and 0.1 µm to a count.
LINEAR = ROTARY + "S-0-0076 = 1\n"
SPINDLE = HEAD + "mode = velocity\nS-0-0076 = 0x82\n"
ALL_MODES = LINEAR + "mode1 = velocity\nmode2 = torque\n"

x = Pins("sercos.0.x")


def turns() -> float:
    return seen(1, "machine_position") / TURN


def documented_pins() -> set[tuple[str, str, str]]:
    manual = (SOURCE / "Documentation/linuxcnc.rst").read_text()
    of_ring, of_drive = manual.split("Pins of a drive\n")
    return {(prefix + name, kind, direction)
            for prefix, text in (("sercos.0.", of_ring), ("sercos.0.x.", of_drive))
            for names, kind, direction in re.findall(r"^(``.*``) +(\w+) (in|out|i/o) ", text, re.M)
            for name in re.findall(r"``(.*?)``", names)}


def the_pins_are_those_of_the_manual() -> None:
    kinds = {_hal.HAL_BIT: "bit", _hal.HAL_FLOAT: "float", _hal.HAL_S32: "s32", _hal.HAL_U32: "u32"}
    directions = {_hal.HAL_IN: "in", _hal.HAL_OUT: "out", _hal.HAL_IO: "i/o"}
    with card("generic@1"), loaded(ROTARY):
        pins = {(pin["NAME"], kinds[pin["TYPE"]], directions[pin["DIRECTION"]])
                for pin in _hal.get_info_pins()
                if pin["NAME"].startswith("sercos.") and not pin["NAME"].endswith(".time")}
        equal(pins ^ documented_pins(), {("sercos.0.x.s-0-0051-fb", "s32", "out")})


def positions_are_in_mm_inch_or_degrees() -> None:
    for ring_file, units, turn in ((LINEAR, "mm", 10), (LINEAR, "inch", 10 / 25.4),
                                   (ROTARY, "inch", 360)):
        with (card(f"generic@1,position={TURN // 2}"),
              loaded(ring_file, arguments=f"file=ring.ini units={units}")):
            near(x["pos-fb"], turn / 2, turn * 1e-5)
            switch_on(x)
            equal(seen(1, "travel"), 0)
            glide(x, -turn / 4)
            near(turns(), -0.25, 1e-5)
            near(x["pos-fb"], -turn / 4, turn * 1e-5)


def a_drive_without_scaling_has_positions_in_counts() -> None:
    with card(f"generic@1,position={TURN // 2}"), loaded(ROTARY + "S-0-0076 = 0\n"):
        start = x["s-0-0051-fb"]
        equal((x["scale"], x["pos-fb"]), (1, start))
        switch_on(x)
        glide(x, start / 2)
        near(turns(), 0.25, 1e-4)
        near(x["pos-fb"], start / 2, 1)


def a_scale_counts_from_the_next_enable_and_may_reverse_the_axis() -> None:
    with card(f"generic@1,position={TURN}"), loaded(ROTARY):
        switch_on(x)
        x["scale"] = -5
        time.sleep(0.1)
        near(x["pos-fb"], 360, 1e-9)
        equal((x["fault"], seen(1, "travel")), (False, 0))
        switch_off(x)
        near(x["pos-fb"], -5, 1e-9)
        switch_on(x)
        glide(x, -7.5)
        near(turns(), 1.5, 1e-5)


def the_position_is_continuous_across_the_modulo_limit_and_32_bits() -> None:
    for ring_file, start in ((ROTARY + "S-0-0076 = 0x82\n", TURN - 1000), (ROTARY, 2**31 - 1000)):
        with card(f"generic@1,position={start}"), loaded(ring_file):
            switch_on(x)
            glide(x, start / 10000 + 400)
            near(x["pos-fb"], start / 10000 + 400, 0.001)
            assert x["s-0-0051-fb"] < start and not x["fault"]

            # The drive's own count has wrapped, and is all that a run-up finds.
            switch_off(x)
            door("cut 0")
            until(lambda: x["fault"])
            door("mend")
            reset()
            near(x["pos-fb"], start / 10000 + 400, 0.001)


def a_small_gap_at_the_enable_is_closed_gently() -> None:
    with card("generic@1"), loaded(LINEAR + "max-step = 1000\n"):
        x["pos-cmd"] = 0.08
        x["enable"] = True
        until(lambda: x["enabled"])
        time.sleep(0.4)
        near(x["pos-fb"], 0.08, 0.0002)
        near(seen(1, "max_step"), 800 / 200, 1)


def velocities_are_in_machine_units_a_second() -> None:
    with card("generic@1"), loaded(SPINDLE, "setp sercos.0.x.scale -1"):
        x["vel-cmd"] = 5
        time.sleep(0.05)
        equal(seen(1, "velocity_command"), 0)
        switch_on(x)
        time.sleep(0.1)
        equal(seen(1, "velocity_command"), -5 * 60 * 10000)
        near(x["vel-fb"], 5, 0.01)
        position = x["pos-fb"]
        time.sleep(0.5)
        near(x["pos-fb"] - position, 2.5, 0.02)

        switch_off(x)
        equal((x["vel-fb"], x["enabled"], x["fault"]), (0, False, False))
        equal((seen(1, "stops"), seen(1, "torque_cuts")), (1, 0))


def torque_is_in_percent() -> None:
    with card("generic@1"), loaded(HEAD + "mode = torque\n", "setp sercos.0.x.scale -1"):
        switch_on(x)
        x["torque-cmd"] = 2.5
        time.sleep(0.1)
        equal(seen(1, "torque_command"), -25)
        near(x["torque-fb"], 2.5, 0.1)
        assert x["vel-fb"] > 0 > seen(1, "velocity")


def the_mode_can_change_with_the_drive_on() -> None:
    with card("generic@1"), loaded(ALL_MODES):
        switch_on(x)
        x["mode"] = 1
        until(lambda: x["mode-fb"] == 1)
        x["vel-cmd"] = 20
        time.sleep(0.1)
        equal(seen(1, "velocity_command"), 2 * 60 * 10000)

        # Just enough for the friction.
        x["torque-cmd"] = 1
        x["mode"] = 2
        until(lambda: x["mode-fb"] == 2)
        time.sleep(0.1)
        equal((seen(1, "torque_command"), seen(1, "velocity_command")), (10, 0))
        near(x["vel-fb"], 20, 0.5)

        x["mode"] = 1
        x["vel-cmd"] = 0
        time.sleep(0.1)
        x["pos-cmd"] = x["pos-fb"]
        x["mode"] = 0
        until(lambda: x["mode-fb"] == 0)
        near(seen(1, "switch_step"), 0, 1)
        glide(x, 1)
        near(turns(), 0.1, 1e-4)
        equal((said(), seen(1, "enables")), ("", 1))


def index_enable_counts_a_spindle_from_its_marker() -> None:
    with card("generic@1"), loaded(SPINDLE + "S-0-0147 = 0x20\n", "setp sercos.0.x.scale 1"):
        switch_on(x)
        for _ in range(2):
            x["index-enable"] = True
            until(lambda: x["index-armed"])
            before = turns()
            x["vel-cmd"] = 5
            until(lambda: not x["index-enable"])
            x["vel-cmd"] = 0
            time.sleep(0.1)
            marker = turns() - x["pos-fb"]
            near(marker % 1, 300000 / TURN, 1e-6)
            assert before < marker < before + 1 and not x["index-armed"]
            equal((seen(1, "commands"), seen(1, "referenced"), said()), (0, 0, ""))


def the_home_pin_lets_the_drive_home_and_hands_the_axis_back() -> None:
    with card("generic@1"), loaded(ROTARY + "S-0-0052 = 90\n"):
        # A pin that is high at the enable must not move the axis.
        x["home"] = True
        switch_on(x)
        time.sleep(0.1)
        equal((x["homing"], seen(1, "travel")), (False, 0))

        x["home"] = False
        time.sleep(0.01)
        x["home"] = True
        until(lambda: x["homing"])
        until(lambda: x["homed"])
        near(x["pos-fb"], 90 + (turns() - 300000 / TURN) * 360, 0.001)
        x["pos-cmd"] = x["pos-fb"]
        x["home"] = False
        glide(x, 90)
        near(turns(), 300000 / TURN, 1e-6)
        near(seen(1, "handover_step"), 0, 1)
        equal((seen(1, "commands"), x["fault"]), (0, False))


def a_homing_that_is_asked_for_early_waits_for_the_lock_and_the_torque() -> None:
    with card("generic@1,charge=2000"), loaded(ROTARY, "setp sercos.0.offset -20000"):
        x["drive-homing"] = x["enable"] = x["index-enable"] = True
        x["pos-cmd"] = 0.5
        time.sleep(0.01)
        equal((ring["locked"], x["enabled"], x["pos-fb"]), (False, False, 0.5))
        ring["offset"] = 200000
        until(lambda: not x["index-enable"])
        equal(seen(1, "referenced"), 1)


def a_homing_that_fails_is_a_fault_and_leaves_index_enable_high() -> None:
    with card("generic@1,home=none,limit_high=100000"), loaded(ROTARY):
        x["drive-homing"] = True
        switch_on(x)
        x["index-enable"] = True
        until(lambda: x["fault"])
        hear("drive 1 (X)")
        until(lambda: not x["homing"])
        equal((x["index-enable"], x["homed"], x["enabled"]), (True, False, False))


def each_probe_latches_either_edge() -> None:
    with card("generic@1,probe1=360000,probe2=720000,probe_width=90000"), loaded(LINEAR):
        switch_on(x)
        for number, falling, edge in ((1, False, 1), (1, True, 1.25), (2, False, 2),
                                      (2, True, 2.25)):
            x["probe-number"], x["probe-falling"], x["probe-enable"] = number, falling, True
            until(lambda: x["probe-armed"])
            glide(x, edge - 0.1, 5)
            equal((x["probe-tripped"], x["probe-valid"]), (False, False))
            glide(x, edge + 0.1, 3)
            equal((x["probe-armed"], x["probe-tripped"], x["probe-valid"]), (False, True, True))
            near(x["probe-pos"], edge, 0.0001)
            x["probe-enable"] = False
            until(lambda: not (x["probe-tripped"] or x["probe-valid"] or seen(1, "commands")))
        equal(said(), "")


def real_time_bits_go_both_ways() -> None:
    crossed = "S-0-0301 = P-0-0010\nS-0-0303 = P-0-0011\nS-0-0305 = P-0-0011\nS-0-0307 = P-0-0010\n"
    with card("generic@1"), loaded(ROTARY + crossed):
        until(lambda: ring["ready"])
        for first, second in ((True, False), (True, True), (False, True), (False, False)):
            x["rt-control-1"], x["rt-control-2"] = first, second
            time.sleep(0.01)
            equal(door("get 1 P-0-0010")["value"], first)
            equal((x["rt-status-1"], x["rt-status-2"]), (second, first))


def other_idns_have_pins_of_their_type() -> None:
    values = {"p-0-0100": -2**31, "p-0-0108": -2.0**40, "p-0-0109": 2.0**63, "p-0-0110": -32768,
              "p-0-0111": 65535}
    idns = ", ".join(values)
    lists = f"command = S-0-0047, S-0-0092, {idns}\nfeedback = S-0-0051, {idns}\n"
    with card("generic@1"), loaded(ROTARY + lists + "S-0-0092 = 123.4\n"):
        switch_on(x)
        equal((x["s-0-0092-cmd"], door("get 1 S-0-0092")["value"]), (1234, 1234))
        for idn, value in values.items():
            x[f"{idn}-cmd"] = value
        time.sleep(0.01)
        equal({idn: x[f"{idn}-fb"] for idn in values}, values)
        equal(door("get 1 P-0-0108")["value"], -2**40)

        x["p-0-0111-cmd"] = 65536
        hear("drive 1 (X) was disabled: P-0-0111 cannot hold 65536")
        equal((x["fault"], x["p-0-0111-fb"], seen(1, "enabled")), (True, 65535, 0))


def floating_point_idns_have_float_pins() -> None:
    idns = "P-0-0004, P-0-0005"
    lists = f"command = S-0-0047, {idns}\nfeedback = S-0-0051, {idns}\n"
    with card("generic@1"), loaded(ROTARY + lists):
        switch_on(x)
        equal((x["p-0-0004-cmd"], x["p-0-0004-fb"]), (1.5, 1.5))
        x["p-0-0004-cmd"], x["p-0-0005-cmd"] = -0.375, 1e300
        time.sleep(0.01)
        equal((x["p-0-0004-fb"], x["p-0-0005-fb"]), (-0.375, 1e300))
        equal(door("get 1 P-0-0004")["value"] % 2**32, 0xbec00000)

        x["p-0-0004-cmd"] = 1e39
        hear("drive 1 (X) was disabled: P-0-0004 cannot hold 1e+39")
        equal((x["fault"], x["p-0-0004-fb"], seen(1, "enabled")), (True, -0.375, 0))


run_in_hal(
    the_pins_are_those_of_the_manual,
    positions_are_in_mm_inch_or_degrees,
    a_drive_without_scaling_has_positions_in_counts,
    a_scale_counts_from_the_next_enable_and_may_reverse_the_axis,
    the_position_is_continuous_across_the_modulo_limit_and_32_bits,
    a_small_gap_at_the_enable_is_closed_gently,
    velocities_are_in_machine_units_a_second,
    torque_is_in_percent,
    the_mode_can_change_with_the_drive_on,
    index_enable_counts_a_spindle_from_its_marker,
    the_home_pin_lets_the_drive_home_and_hands_the_axis_back,
    a_homing_that_is_asked_for_early_waits_for_the_lock_and_the_torque,
    a_homing_that_fails_is_a_fault_and_leaves_index_enable_high,
    each_probe_latches_either_edge,
    real_time_bits_go_both_ways,
    other_idns_have_pins_of_their_type,
    floating_point_idns_have_float_pins,
)
