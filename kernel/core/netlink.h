/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The generic netlink family. Documentation/netlink/specs/sercos.yaml is its reference.
 */
#ifndef SERCOS_NETLINK_H
#define SERCOS_NETLINK_H

#include "request.h"

extern struct genl_family sercos_family;

/* The value of an unsigned attribute of any size that its policy allows, or @fallback. */
static inline u32 sercos_attr_uint(const struct nlattr *attr, u32 fallback)
{
	if (!attr)
		return fallback;
	if (nla_len(attr) == sizeof(u8))
		return nla_get_u8(attr);
	return nla_len(attr) == sizeof(u16) ? nla_get_u16(attr) : nla_get_u32(attr);
}

static inline u32 sercos_nested_uint(const struct nlattr *nest, int type)
{
	return sercos_attr_uint(nla_find_nested(nest, type), 0);
}

static inline unsigned int sercos_count_attrs(const struct nlattr *head, int length, int type)
{
	const struct nlattr *attr;
	unsigned int count = 0;
	int rest;

	nla_for_each_attr(attr, head, length, rest)
		count += nla_type(attr) == type;
	return count;
}

static inline unsigned int sercos_count_in_message(const struct genl_info *info, int type)
{
	return sercos_count_attrs(nlmsg_attrdata(info->nlhdr, GENL_HDRLEN),
				  nlmsg_attrlen(info->nlhdr, GENL_HDRLEN), type);
}

/* For attributes that may be repeated, of which info->attrs has only the last. */
#define sercos_for_each_attr(attr, info, rest) \
	nlmsg_for_each_attr(attr, (info)->nlhdr, GENL_HDRLEN, rest)

/* netlink.c. A handler finds its ring in info->user_ptr[0]. */
int sercos_netlink_init(void);
void sercos_netlink_exit(void);
bool sercos_netlink_is_owner(const struct genl_info *info);

/* config.c */
void sercos_parse_number(const struct nlattr *nest, struct sercos_number *number);

/* nl_status.c */
int sercos_nl_ring_get(struct sk_buff *skb, struct genl_info *info);
int sercos_nl_ring_dump(struct sk_buff *skb, struct netlink_callback *cb);
int sercos_nl_drive_get(struct sk_buff *skb, struct genl_info *info);
int sercos_nl_drive_dump(struct sk_buff *skb, struct netlink_callback *cb);
void sercos_notify_ring(struct sercos_ring *ring, u8 cmd);
void sercos_notify_work(struct work_struct *work);

/* nl_phase.c */
int sercos_nl_ring_up(struct sk_buff *skb, struct genl_info *info);
int sercos_nl_ring_phase_set(struct sk_buff *skb, struct genl_info *info);
int sercos_nl_ring_down(struct sk_buff *skb, struct genl_info *info);
int sercos_nl_ring_scan(struct sk_buff *skb, struct genl_info *info);
int sercos_nl_ring_test_signal(struct sk_buff *skb, struct genl_info *info);

/* nl_settings.c */
int sercos_nl_ring_settings(struct sk_buff *skb, struct genl_info *info);
int sercos_settings_receive(const struct sk_buff *skb, const struct genl_info *info,
			    struct list_head *settings, struct sercos_failure *failure);
void sercos_settings_free(struct list_head *settings);
void sercos_settings_drop_waiting(bool all);

/* nl_service.c */
int sercos_nl_idn_read(struct sk_buff *skb, struct genl_info *info);
int sercos_nl_idn_write(struct sk_buff *skb, struct genl_info *info);
int sercos_nl_idn_exec(struct sk_buff *skb, struct genl_info *info);
int sercos_nl_drive_reset(struct sk_buff *skb, struct genl_info *info);

#endif /* SERCOS_NETLINK_H */
