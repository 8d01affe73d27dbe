# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# For shell tests of the tool on sercos_sim.

# new_ring DRIVES...: make ring 0 a new simulated card.
new_ring()
{
	sercos sim down >/dev/null && sercos sim up "$@" >/dev/null
}

# model COMMAND KEY: one value of the answer at the side door of ring 0.
model()
{
	{ echo "$1" >&3 && grep -oP "(^| )$2=\K\S*" <&3; } 3<>/sys/kernel/debug/sercos_sim/ring0
}
