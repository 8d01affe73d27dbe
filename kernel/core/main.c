// SPDX-License-Identifier: GPL-2.0
/*
 * SERCOS II master. Documentation/architecture.rst explains how the parts fit together.
 */
#include <linux/module.h>

#include "netlink.h"

#define CREATE_TRACE_POINTS
#include "trace.h"

/* For replies, notifications, recordings and watching a card. Nothing on it waits for a ring. */
struct workqueue_struct *sercos_workqueue;

static int __init sercos_init(void)
{
	int err;

	sercos_workqueue = alloc_workqueue("sercos", WQ_UNBOUND, 0);
	if (!sercos_workqueue)
		return -ENOMEM;

	err = sercos_netlink_init();
	if (err)
		destroy_workqueue(sercos_workqueue);
	return err;
}
module_init(sercos_init);

static void __exit sercos_exit(void)
{
	sercos_netlink_exit();
	destroy_workqueue(sercos_workqueue);
}
module_exit(sercos_exit);

MODULE_DESCRIPTION("SERCOS II master");
MODULE_LICENSE("GPL");
MODULE_ALIAS_GENL_FAMILY(SERCOS_FAMILY_NAME);
