/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Taking the rig's card and its drivers away, and bringing them back. Each call returns 0 or
 * a negative errno.
 */
#ifndef SELFTESTS_PLUG_H
#define SELFTESTS_PLUG_H

/* One write to a file of sysfs or its like. */
__attribute__((format(printf, 2, 3))) int plug_put(const char *path, const char *format, ...);

/* Note where the rig's card is, while it is bound. The next four need that. */
int plug_find(void);
int plug_unbind(void);
int plug_bind(void);
/* From the PCI bus. */
int plug_remove(void);
int plug_rescan(void);

/* The modules as the guest has them, side by side; and one at a time, unlike modprobe. */
int plug_load(const char *module);
int plug_unload(const char *module);

/* Replace the rig's handles with one for the ring that has come back. */
int plug_reopen(void);

#endif /* SELFTESTS_PLUG_H */
