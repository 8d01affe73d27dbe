#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""LinuxCNC runs the sample mill, unchanged. This program is its operator, in place of the GUI.

Each case goes on from where the last one ended.
"""

import json
import math
import os
import shutil
import subprocess
import time
from pathlib import Path
from typing import Callable

import linuxcnc
from bench import (NOBODY, SOURCE, Pins, as_operator, await_phrases, door, equal, near, note,
                   run_cases, seen, sercos, set_up, until)

# Of the model's axes: counts in a millimetre, and the marker next to the home switch.
COUNTS = (104857.6, 360000, 360000)
MARKERS = (-100000, 300000, 300000)
ADDRESSES = (1, 2, 3)
END = (30, -25, -0.5)
MICRON = 0.001

ring = Pins("sercos.0")
drives = [Pins(f"sercos.0.{letter}") for letter in "xyz"]
motion = Pins("motion")
joints = [Pins(f"joint.{number}") for number in range(3)]


class Machine:
    def __init__(self) -> None:
        shutil.copytree(SOURCE / "tools/linuxcnc/mill", "mill")
        os.chown("mill", NOBODY, NOBODY)
        # LinuxCNC looks for its display here first, and ends when that does.
        display = Path("mill/bin/axis")
        display.parent.mkdir()
        display.write_text("#!/bin/sh\n: >started\nread -r _ || :\n")
        display.chmod(0o755)

        self.process = as_operator("linuxcnc", "-r", "mill/mill.ini", stdin=subprocess.PIPE)
        until(lambda: Path("mill/started").exists() or self.process.poll() is not None, 300)
        assert self.process.poll() is None
        Pins.attach()
        until(self.connect, 60)
        self.command = linuxcnc.command()
        self.errors = linuxcnc.error_channel()

    def connect(self) -> bool:
        try:
            self.status = linuxcnc.stat()
            return bool(self.poll().joints and self.status.cycle_time)
        except linuxcnc.error:
            return False

    def poll(self) -> linuxcnc.stat:
        self.status.poll()
        return self.status

    def messages(self) -> str:
        time.sleep(0.1)
        return "\n".join(text for _, text in iter(self.errors.poll, None))

    def enter(self, state: int) -> None:
        self.command.state(state)
        until(lambda: self.poll().task_state == state)

    def switch_on(self) -> None:
        self.enter(linuxcnc.STATE_ON)
        until(lambda: all(drive["enabled"] for drive in drives) and not motion["homing-inhibit"])

    def reset(self) -> None:
        self.enter(linuxcnc.STATE_ESTOP)
        self.enter(linuxcnc.STATE_ESTOP_RESET)

    def unhome(self) -> None:
        self.command.mode(linuxcnc.MODE_MANUAL)
        self.command.teleop_enable(0)
        self.command.wait_complete()
        self.command.unhome(-1)
        until(lambda: not any(self.poll().homed))

    def start_homing(self) -> None:
        self.unhome()
        self.command.home(-1)

    def home(self) -> None:
        self.start_homing()
        until(lambda: all(self.poll().homed[:3]) or not self.status.enabled, 60)
        equal(self.messages(), "")
        stands_at(0, 0, 0)

    def start(self, program: str) -> None:
        self.command.mode(linuxcnc.MODE_AUTO)
        self.command.wait_complete()
        self.command.program_open(str(Path("mill", program).resolve()))
        self.command.auto(linuxcnc.AUTO_RUN, 0)
        until(lambda: self.poll().interp_state != linuxcnc.INTERP_IDLE)

    def run(self, program: str, watch: Callable[[], None] = lambda: None) -> None:
        self.start(program)
        until(lambda: watch() or self.poll().interp_state == linuxcnc.INTERP_IDLE, 60)

    def mdi(self, line: str) -> None:
        self.command.mode(linuxcnc.MODE_MDI)
        self.command.wait_complete()
        self.command.mdi(line)
        self.command.wait_complete(30)


machine: Machine


def place() -> list[float]:
    """Where the model's axes are, in mm from their markers."""
    return [(seen(address, "machine_position") - marker) / counts
            for address, marker, counts in zip(ADDRESSES, MARKERS, COUNTS)]


def stands_at(*position: float) -> None:
    time.sleep(0.3)
    for actual, expected in zip(place(), position):
        near(actual, expected, MICRON)


def linuxcnc_starts_with_its_thread_locked_and_the_drives_off() -> None:
    global machine
    machine = Machine()
    until(lambda: ring["ready"])
    equal((ring["phase"], ring["locked"], ring["fault"]), (4, True, False))
    equal([seen(address, "enables") for address in ADDRESSES], [0, 0, 0])


def the_machine_switches_on_without_moving() -> None:
    machine.reset()
    machine.switch_on()
    equal(machine.messages(), "")
    equal([seen(address, "following") for address in ADDRESSES], [1, 1, 1])
    equal([seen(address, "travel") for address in ADDRESSES], [0, 0, 0])


def homing_is_held_until_the_drives_follow_and_the_thread_is_locked() -> None:
    # Done ahead, as Y waits only so long for its power.
    machine.unhome()
    machine.reset()
    until(lambda: not any(seen(address, "enabled") for address in ADDRESSES))
    door("set 2 enable 0")
    machine.enter(linuxcnc.STATE_ON)
    until(lambda: drives[2]["enabled"])
    machine.command.home(-1)
    time.sleep(0.3)
    travel = seen(3, "travel")
    door("set 2 enable 1")
    equal(travel, 0)
    await_phrases(machine.messages, "Homing denied")
    until(lambda: not motion["homing-inhibit"])

    ring["offset"] -= 60000
    until(lambda: motion["homing-inhibit"] and not ring["locked"], 1)
    ring["offset"] += 60000
    time.sleep(0.01)
    until(lambda: not motion["homing-inhibit"])
    equal([drive["enabled"] for drive in drives], [True] * 3)


def x_and_y_home_on_switch_and_index_and_z_by_its_drive() -> None:
    machine.home()
    equal([seen(address, "referenced") for address in ADDRESSES], [0, 0, 1])
    equal([seen(address, "commands") for address in ADDRESSES], [0, 0, 0])


def off_the_outline(x: float, y: float) -> float:
    """The distance from the plate's edge, which runs 5 mm outside a rectangle."""
    return abs(math.hypot(max(15 - x, x - 45, 0), max(-35 - y, y + 15, 0)) - 5)


def a_program_of_lines_and_arcs_is_followed_to_its_end() -> None:
    outline, helix = [], []

    def watch() -> None:
        x, y, z = place()
        if abs(z + 3) < 0.01 and off_the_outline(x, y) < 3:
            outline.append(off_the_outline(x, y))
        elif -3.9 < z < -1.1 and 20 < x < 40 and -33 < y < -17:
            helix.append(abs(math.hypot(x - 30, y + 25) - 6))

    missed, slips = ring["missed"], ring["slips"]
    machine.run("plate.ngc", watch)
    equal(machine.messages(), "")
    stands_at(*END)
    equal((ring["missed"], ring["slips"]), (missed, slips))

    # The model is asked for one axis after the other, and a cycle of 0.05 mm may come between.
    assert len(outline) > 50 and len(helix) > 20, (len(outline), len(helix))
    near(max(outline + helix), 0, 0.1)
    worst = [joint["ferror_highmark"] for joint in machine.poll().joint[:3]]
    for error, joint in zip(worst, machine.status.joint):
        assert 0.01 < error < joint["max_ferror"], worst
    note("largest following errors, mm: " + ", ".join(f"{error:.3f}" for error in worst))
    note(f"largest distance from the path: {max(outline + helix):.3f} mm; "
         f"least margin: {ring['margin-min'] // 1000} us")


def cutting_the_fibre_in_mid_move_faults_the_machine() -> None:
    machine.start("plate.ngc")
    until(lambda: drives[0]["vel-fb"] > 45)
    door("cut 1")
    time.sleep(0.005)
    assert not motion["motion-enabled"] and motion["homing-inhibit"]
    until(lambda: not machine.poll().enabled)
    equal([joint["amp-fault-in"] for joint in joints], [True] * 3)
    equal((ring["ready"], ring["locked"], ring["phase"]), (False, False, 0))
    await_phrases(machine.messages, "amplifier fault", "sercos.0: the ring has left CP4")
    time.sleep(0.5)
    equal([seen(address, "enabled") for address in ADDRESSES], [0, 0, 0])


def mending_alone_does_not_let_it_run() -> None:
    door("mend")
    door("clear")
    machine.messages()
    machine.command.state(linuxcnc.STATE_ON)
    await_phrases(machine.messages, "amplifier fault")
    time.sleep(0.5)
    assert not machine.poll().enabled
    equal([seen(address, "enables") for address in ADDRESSES], [0, 0, 0])


def after_a_reset_it_switches_on_without_a_jump() -> None:
    door("move 2 20000")
    before = place()
    machine.reset()
    until(lambda: ring["ready"])
    equal([seen(address, "enables") for address in ADDRESSES], [0, 0, 0])
    machine.switch_on()
    equal(machine.messages(), "")
    stands_at(*before)
    for address, shown, actual in zip(ADDRESSES, machine.poll().actual_position, before):
        near(shown, actual, MICRON)
        equal((seen(address, "enables"), seen(address, "unasked_enables")), (1, 0))
        near(seen(address, "restart_step"), 0, 1)
        near(seen(address, "travel"), 0, 10)


def and_runs_the_program_again() -> None:
    machine.run("plate.ngc")
    equal(machine.messages(), "")
    stands_at(*END)


def a_probing_move_gets_the_position_that_the_drive_latched() -> None:
    door("set 3 probe1 -1500000")
    machine.run("probe.ngc")
    message = machine.messages().strip()
    near(float(message.removeprefix("the probe tripped at machine Z ")), -5, MICRON / 10)
    near(machine.poll().probed_position[2], -5, 0.05)
    stands_at(*END[:2], 0)


def homing_can_be_aborted_and_repeated_right_after_switching_on() -> None:
    machine.mdi("G0 X2 Y-2 Z-8")
    machine.start_homing()
    until(lambda: drives[2]["vel-fb"] > 5)
    machine.command.abort()
    until(lambda: not drives[2]["homing"])
    assert -8 < place()[2] < -1 and machine.poll().enabled and not machine.status.homed[2]
    machine.reset()
    until(lambda: not any(seen(address, "enabled") for address in ADDRESSES))
    machine.messages()
    machine.switch_on()
    machine.home()


def linuxcnc_ends_and_leaves_the_drives_off() -> None:
    Pins.detach()
    machine.process.communicate("")
    equal(machine.process.returncode, 0)
    equal([seen(address, "enabled") for address in ADDRESSES], [0, 0, 0])
    equal(json.loads(sercos("status", "--json"))["owner"], None)


set_up()
sercos("sim", "up", "s700@1", "bmaxx@2", "v-regler@3", "--ppm", "100")
try:
    run_cases(
        linuxcnc_starts_with_its_thread_locked_and_the_drives_off,
        the_machine_switches_on_without_moving,
        homing_is_held_until_the_drives_follow_and_the_thread_is_locked,
        x_and_y_home_on_switch_and_index_and_z_by_its_drive,
        a_program_of_lines_and_arcs_is_followed_to_its_end,
        cutting_the_fibre_in_mid_move_faults_the_machine,
        mending_alone_does_not_let_it_run,
        after_a_reset_it_switches_on_without_a_jump,
        and_runs_the_program_again,
        a_probing_move_gets_the_position_that_the_drive_latched,
        homing_can_be_aborted_and_repeated_right_after_switching_on,
        linuxcnc_ends_and_leaves_the_drives_off,
    )
finally:
    sercos("sim", "down")
