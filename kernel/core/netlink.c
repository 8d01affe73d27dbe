// SPDX-License-Identifier: GPL-2.0
/*
 * The family: its policies and operations, and who may use them.
 */
#include <linux/file.h>
#include <linux/module.h>
#include <linux/notifier.h>

#include "compat.h"
#include "netlink.h"

/* For internal_flags. */
#define NEEDS_RING   BIT(0)
#define NEEDS_ACCESS BIT(1)

/* Not const: kernels before 6.7 do not take that. */
static struct netlink_range_validation step_range = { .min = 1, .max = S32_MAX };
static struct netlink_range_validation busy_timeout_range = { .min = 1, .max = 600000 };
static struct netlink_range_validation timeout_range = { .min = 1, .max = 86400000 };
static struct netlink_range_validation t3_range = { .min = 1, .max = U16_MAX };

#define POLICY_ADDRESS NLA_POLICY_RANGE(NLA_U8, 1, SERCOS_MAX_DRIVES)
#define POLICY_ELEMENT NLA_POLICY_RANGE(NLA_U8, SERCOS_ELEMENT_STATUS, SERCOS_ELEMENT_DATA)
#define POLICY_FIBRE   NLA_POLICY_RANGE(NLA_U16, 1, SERCOS_MAX_FIBRE_LENGTH)
#define POLICY_CHUNK                                        \
	{                                                   \
		.type = NLA_BINARY, .len = SERCOS_MAX_CHUNK \
	}

/* What every operation on a ring or a drive takes. */
#define POLICY_ACCESS                                                                    \
	[SERCOS_A_ID] = { .type = NLA_U32 }, [SERCOS_A_ACCESS_FD] = { .type = NLA_U32 }, \
	[SERCOS_A_PROGRESS] = { .type = NLA_FLAG }

static const struct nla_policy field_policy[] = {
	[SERCOS_A_FIELD_IDN] = { .type = NLA_U16 },
	[SERCOS_A_FIELD_SIZE] = { .type = NLA_U8 },
};

static const struct nla_policy number_policy[] = {
	[SERCOS_A_NUMBER_MAGNITUDE] = { .type = NLA_U64 },
	[SERCOS_A_NUMBER_PLACES] = NLA_POLICY_MAX(NLA_U8, 19),
	[SERCOS_A_NUMBER_NEGATIVE] = { .type = NLA_FLAG },
	[SERCOS_A_NUMBER_RAW] = { .type = NLA_FLAG },
	[SERCOS_A_NUMBER_IEEE32] = { .type = NLA_U32 },
	[SERCOS_A_NUMBER_IEEE64] = { .type = NLA_U64 },
};

static const struct nla_policy bound_policy[] = {
	[SERCOS_A_BOUND_LIMIT] = NLA_POLICY_MAX(NLA_U32, SERCOS_LIMIT_MAX_POSITION),
	[SERCOS_A_BOUND_UNIT] = NLA_POLICY_MAX(NLA_U32, SERCOS_LIMIT_UNIT_NEWTON),
	[SERCOS_A_BOUND_NUMBER] = NLA_POLICY_NESTED(number_policy),
	[SERCOS_A_BOUND_LINE] = { .type = NLA_U32 },
};

static const struct nla_policy drive_policy[] = {
	[SERCOS_A_DRIVE_ADDRESS] = POLICY_ADDRESS,
	[SERCOS_A_DRIVE_NAME] = { .type = NLA_NUL_STRING, .len = SERCOS_MAX_NAME },
	[SERCOS_A_DRIVE_TELEGRAM] = { .type = NLA_U16 },
	[SERCOS_A_DRIVE_COMMAND] = NLA_POLICY_NESTED(field_policy),
	[SERCOS_A_DRIVE_FEEDBACK] = NLA_POLICY_NESTED(field_policy),
	[SERCOS_A_DRIVE_PRIMARY_MODE] = { .type = NLA_U16 },
	[SERCOS_A_DRIVE_SECONDARY_MODE_1] = { .type = NLA_U16 },
	[SERCOS_A_DRIVE_SECONDARY_MODE_2] = { .type = NLA_U16 },
	[SERCOS_A_DRIVE_SECONDARY_MODE_3] = { .type = NLA_U16 },
	[SERCOS_A_DRIVE_MAX_STEP] = NLA_POLICY_FULL_RANGE(NLA_U32, &step_range),
	[SERCOS_A_DRIVE_MODEL] = { .type = NLA_NUL_STRING, .len = MAX_MODEL_NAME },
	[SERCOS_A_DRIVE_QUIRKS_ON] = { .type = NLA_U32 },
	[SERCOS_A_DRIVE_QUIRKS_OFF] = { .type = NLA_U32 },
	[SERCOS_A_DRIVE_PRESENCE] = NLA_POLICY_MAX(NLA_U32, SERCOS_PRESENCE_ABSENT),
	[SERCOS_A_DRIVE_INDEPENDENT] = { .type = NLA_FLAG },
	[SERCOS_A_DRIVE_IDENTITY] = { .type = NLA_BINARY, .len = MAX_IDENTITY },
	[SERCOS_A_DRIVE_GRID] = NLA_POLICY_RANGE(NLA_U16, 1, 1000),
	[SERCOS_A_DRIVE_COMMAND_TIMEOUT] = NLA_POLICY_FULL_RANGE(NLA_U32, &timeout_range),
	[SERCOS_A_DRIVE_TOGGLE_SYNC] = { .type = NLA_FLAG },
	[SERCOS_A_DRIVE_LIMIT] = NLA_POLICY_NESTED(bound_policy),
};

static const struct nla_policy setting_policy[] = {
	[SERCOS_A_SETTING_ADDRESS] = POLICY_ADDRESS,
	[SERCOS_A_SETTING_IDN] = { .type = NLA_U16 },
	[SERCOS_A_SETTING_LINE] = { .type = NLA_U32 },
	[SERCOS_A_SETTING_DATA] = POLICY_CHUNK,
	[SERCOS_A_SETTING_TEXT] = { .type = NLA_BINARY, .len = SZ_4K },
	[SERCOS_A_SETTING_NUMBER] = NLA_POLICY_NESTED(number_policy),
	[SERCOS_A_SETTING_UNLESS_EQUAL] = { .type = NLA_FLAG },
	[SERCOS_A_SETTING_WITH_LENGTHS] = { .type = NLA_FLAG },
	[SERCOS_A_SETTING_CONTINUED] = { .type = NLA_FLAG },
};

static const struct nla_policy ring_get_policy[] = {
	[SERCOS_A_ID] = { .type = NLA_U32 },
};

static const struct nla_policy ring_up_policy[] = {
	POLICY_ACCESS,
	[SERCOS_A_PHASE] = NLA_POLICY_MAX(NLA_U8, CP4),
	[SERCOS_A_BAUD] = { .type = NLA_U8 },
	[SERCOS_A_CYCLE_TIME] = { .type = NLA_U32 },
	[SERCOS_A_WATCHDOG] = NLA_POLICY_RANGE(NLA_U16, 1, 1000),
	[SERCOS_A_BUSY_TIMEOUT] = NLA_POLICY_FULL_RANGE(NLA_U32, &busy_timeout_range),
	[SERCOS_A_MARGIN] = { .type = NLA_U16 },
	[SERCOS_A_WINDOW] = { .type = NLA_U16 },
	[SERCOS_A_T3] = NLA_POLICY_FULL_RANGE(NLA_U16, &t3_range),
	[SERCOS_A_T4] = { .type = NLA_U16 },
	[SERCOS_A_DRIVE] = NLA_POLICY_NESTED(drive_policy),
	[SERCOS_A_SETTING] = NLA_POLICY_NESTED(setting_policy),
	[SERCOS_A_FIBRE_LENGTH] = POLICY_FIBRE,
	[SERCOS_A_FOLLOW] = { .type = NLA_FLAG },
	[SERCOS_A_RECOVER] = { .type = NLA_FLAG },
	[SERCOS_A_SETTINGS_AHEAD] = { .type = NLA_U32 },
};

static const struct nla_policy ring_settings_policy[] = {
	POLICY_ACCESS,
	[SERCOS_A_SETTING] = NLA_POLICY_NESTED(setting_policy),
	[SERCOS_A_SETTINGS_AHEAD] = { .type = NLA_U32 },
};

static const struct nla_policy ring_phase_set_policy[] = {
	POLICY_ACCESS,
	[SERCOS_A_PHASE] = NLA_POLICY_MAX(NLA_U8, CP4),
};

static const struct nla_policy ring_down_policy[] = {
	POLICY_ACCESS,
};

static const struct nla_policy ring_scan_policy[] = {
	POLICY_ACCESS,
	[SERCOS_A_BAUD] = { .type = NLA_U8 },
};

static const struct nla_policy ring_test_signal_policy[] = {
	POLICY_ACCESS,
	[SERCOS_A_BAUD] = { .type = NLA_U8 },
	[SERCOS_A_FIBRE_LENGTH] = POLICY_FIBRE,
	[SERCOS_A_SIGNAL] = NLA_POLICY_RANGE(NLA_U32, SERCOS_SIGNAL_LIGHT, SERCOS_SIGNAL_ZEROS),
};

static const struct nla_policy drive_get_policy[] = {
	[SERCOS_A_ID] = { .type = NLA_U32 },
	[SERCOS_A_ADDRESS] = POLICY_ADDRESS,
};

static const struct nla_policy drive_reset_policy[] = {
	POLICY_ACCESS,
	[SERCOS_A_ADDRESS] = POLICY_ADDRESS,
};

static const struct nla_policy idn_read_policy[] = {
	POLICY_ACCESS,
	[SERCOS_A_ADDRESS] = POLICY_ADDRESS,
	[SERCOS_A_IDN] = { .type = NLA_U16 },
	[SERCOS_A_ELEMENT] = POLICY_ELEMENT,
	[SERCOS_A_ATTRIBUTE] = { .type = NLA_U32 },
};

static const struct nla_policy idn_write_policy[] = {
	POLICY_ACCESS,
	[SERCOS_A_ADDRESS] = POLICY_ADDRESS,
	[SERCOS_A_IDN] = { .type = NLA_U16 },
	[SERCOS_A_ELEMENT] = NLA_POLICY_RANGE(NLA_U8, SERCOS_ELEMENT_NAME, SERCOS_ELEMENT_DATA),
	[SERCOS_A_ATTRIBUTE] = { .type = NLA_U32 },
	[SERCOS_A_DATA] = POLICY_CHUNK,
};

static const struct nla_policy idn_exec_policy[] = {
	POLICY_ACCESS,
	[SERCOS_A_ADDRESS] = POLICY_ADDRESS,
	[SERCOS_A_IDN] = { .type = NLA_U16 },
	[SERCOS_A_ACTION] = NLA_POLICY_RANGE(NLA_U32, SERCOS_ACTION_RUN, SERCOS_ACTION_CANCEL),
	[SERCOS_A_TIMEOUT] = NLA_POLICY_FULL_RANGE(NLA_U32, &timeout_range),
};

static const struct nla_policy request_cancel_policy[] = {
	[SERCOS_A_REQUEST] = { .type = NLA_U32 },
};

/* A handler runs in the sender's context, so the descriptor is one of the sender's. */
static struct file *get_access_file(const struct genl_info *info, struct sercos_ring *ring)
{
	const struct nlattr *fd = info->attrs[SERCOS_A_ACCESS_FD];
	struct file *file = fd ? fget(nla_get_u32(fd)) : NULL;

	if (file && !sercos_file_may_write(file, ring)) {
		fput(file);
		return NULL;
	}
	return file;
}

/* The request was made with the owner's descriptor. Called under the ring's lock. */
bool sercos_netlink_is_owner(const struct genl_info *info)
{
	const struct sercos_ring *ring = info->user_ptr[0];
	const struct file *file = info->user_ptr[1];

	return file && file->private_data == ring->owner;
}

static int sercos_pre_doit(const struct genl_split_ops *ops, struct sk_buff *skb,
			   struct genl_info *info)
{
	struct sercos_ring *ring;

	if (!(ops->internal_flags & NEEDS_RING))
		return 0;
	if (GENL_REQ_ATTR_CHECK(info, SERCOS_A_ID))
		return -EINVAL;

	ring = sercos_ring_get(nla_get_u32(info->attrs[SERCOS_A_ID]));
	if (!ring) {
		NL_SET_ERR_MSG_ATTR(info->extack, info->attrs[SERCOS_A_ID], "no such ring");
		return -ENODEV;
	}
	info->user_ptr[0] = ring;
	if (!(ops->internal_flags & NEEDS_ACCESS))
		return 0;

	info->user_ptr[1] = get_access_file(info, ring);
	if (info->user_ptr[1] || netlink_capable(skb, CAP_SYS_RAWIO))
		return 0;

	sercos_ring_put(ring);
	GENL_SET_ERR_MSG(info, "this needs the ring's device open for writing (group sercos)");
	return -EACCES;
}

static void sercos_post_doit(const struct genl_split_ops *ops, struct sk_buff *skb,
			     struct genl_info *info)
{
	if (info->user_ptr[1])
		fput(info->user_ptr[1]);
	if (info->user_ptr[0])
		sercos_ring_put(info->user_ptr[0]);
}

static int sercos_nl_request_cancel(struct sk_buff *skb, struct genl_info *info)
{
	int err;

	if (GENL_REQ_ATTR_CHECK(info, SERCOS_A_REQUEST))
		return -EINVAL;

	err = sercos_request_cancel(skb, nla_get_u32(info->attrs[SERCOS_A_REQUEST]));
	if (err)
		GENL_SET_ERR_MSG(info, "no such request is under way");
	return err;
}

#define OPERATION(command, name, needs)                                      \
	.cmd = (command), .doit = sercos_nl_##name, .policy = name##_policy, \
	.maxattr = ARRAY_SIZE(name##_policy) - 1, .internal_flags = (needs)

static const struct genl_ops sercos_ops[] = {
	{ OPERATION(SERCOS_CMD_RING_GET, ring_get, NEEDS_RING), .dumpit = sercos_nl_ring_dump },
	{ OPERATION(SERCOS_CMD_RING_UP, ring_up, NEEDS_RING | NEEDS_ACCESS) },
	{ OPERATION(SERCOS_CMD_RING_PHASE_SET, ring_phase_set, NEEDS_RING | NEEDS_ACCESS) },
	{ OPERATION(SERCOS_CMD_RING_DOWN, ring_down, NEEDS_RING | NEEDS_ACCESS) },
	{ OPERATION(SERCOS_CMD_RING_SCAN, ring_scan, NEEDS_RING | NEEDS_ACCESS) },
	{ OPERATION(SERCOS_CMD_DRIVE_GET, drive_get, NEEDS_RING), .dumpit = sercos_nl_drive_dump },
	{ OPERATION(SERCOS_CMD_DRIVE_RESET, drive_reset, NEEDS_RING | NEEDS_ACCESS) },
	{ OPERATION(SERCOS_CMD_IDN_READ, idn_read, NEEDS_RING | NEEDS_ACCESS) },
	{ OPERATION(SERCOS_CMD_IDN_WRITE, idn_write, NEEDS_RING | NEEDS_ACCESS) },
	{ OPERATION(SERCOS_CMD_IDN_EXEC, idn_exec, NEEDS_RING | NEEDS_ACCESS) },
	{ OPERATION(SERCOS_CMD_RING_TEST_SIGNAL, ring_test_signal, NEEDS_RING | NEEDS_ACCESS) },
	{ OPERATION(SERCOS_CMD_REQUEST_CANCEL, request_cancel, 0) },
	{ OPERATION(SERCOS_CMD_RING_SETTINGS, ring_settings, NEEDS_RING | NEEDS_ACCESS) },
};

static const struct genl_multicast_group sercos_groups[] = {
	{ .name = SERCOS_MCGRP_MONITOR },
};

struct genl_family sercos_family __ro_after_init = {
	.name = SERCOS_FAMILY_NAME,
	.version = SERCOS_FAMILY_VERSION,
	.module = THIS_MODULE,
	.parallel_ops = true,
	.pre_doit = sercos_pre_doit,
	.post_doit = sercos_post_doit,
	.ops = sercos_ops,
	.n_ops = ARRAY_SIZE(sercos_ops),
	.mcgrps = sercos_groups,
	.n_mcgrps = ARRAY_SIZE(sercos_groups),
};

static int socket_event(struct notifier_block *block, unsigned long event, void *data)
{
	const struct netlink_notify *socket = data;

	if (event == NETLINK_URELEASE && socket->protocol == NETLINK_GENERIC &&
	    net_eq(socket->net, &init_net)) {
		sercos_requests_orphan(socket->portid);
		sercos_settings_drop_waiting(false);
	}
	return NOTIFY_DONE;
}

static struct notifier_block socket_notifier = { .notifier_call = socket_event };

int __init sercos_netlink_init(void)
{
	int err = netlink_register_notifier(&socket_notifier);

	if (err)
		return err;

	err = genl_register_family(&sercos_family);
	if (err)
		netlink_unregister_notifier(&socket_notifier);
	return err;
}

void sercos_netlink_exit(void)
{
	genl_unregister_family(&sercos_family);
	netlink_unregister_notifier(&socket_notifier);
	sercos_settings_drop_waiting(true);
}
