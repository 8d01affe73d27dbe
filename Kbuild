# SPDX-License-Identifier: GPL-2.0

subdir-ccflags-y += -I$(src)/include -I$(src)/include/uapi -I$(src)/kernel/common

obj-m += $(patsubst $(src)/%Kbuild,%,$(wildcard $(src)/kernel/*/Kbuild))
