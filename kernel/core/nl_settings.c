// SPDX-License-Identifier: GPL-2.0
/*
 * Receiving start-up values. A message must fit its socket's send buffer, so those of a large
 * ring come in several, ahead of the ring-up that takes them.
 */
#include <linux/slab.h>
#include <net/sock.h>

#include "netlink.h"
#include "setting.h"

/* Only one of them can run the ring up. */
#define MAX_WAITING_PER_RING 4
#define MAX_VALUE_BYTES	     (2 * SERCOS_MAX_CHUNK)

/**
 * struct delivery - the start-up values that one socket has sent
 * @node: in @waiting, unless a handler has it
 * @socket: the sender; held
 * @ring_id: the ring that they are for
 * @received: setting attributes so far
 * @size: their sum by sercos_setting_size()
 * @settings: of all drives, in order
 */
struct delivery {
	struct list_head node;
	struct sock *socket;
	u32 ring_id;
	u32 received;
	size_t size;
	struct list_head settings;
};

static LIST_HEAD(waiting);
static DEFINE_MUTEX(waiting_lock);

void sercos_settings_free(struct list_head *settings)
{
	struct sercos_setting *setting, *next;

	list_for_each_entry_safe(setting, next, settings, node) {
		kvfree(setting);
		cond_resched();
	}
}

static void free_delivery(struct delivery *delivery)
{
	sercos_settings_free(&delivery->settings);
	sock_put(delivery->socket);
	kfree(delivery);
}

static struct sercos_setting *new_setting(const struct nlattr *nest, unsigned int count,
					  unsigned int length)
{
	struct sercos_setting *setting;
	const struct nlattr *attr;
	int rest;

	setting = kvzalloc(struct_size(setting, number, count) + length, GFP_KERNEL_ACCOUNT);
	if (!setting)
		return NULL;

	nla_for_each_nested(attr, nest, rest)
		if (nla_type(attr) == SERCOS_A_SETTING_NUMBER)
			sercos_parse_number(attr, &setting->number[setting->count++]);

	setting->address = sercos_nested_uint(nest, SERCOS_A_SETTING_ADDRESS);
	setting->idn = sercos_nested_uint(nest, SERCOS_A_SETTING_IDN);
	setting->line = sercos_nested_uint(nest, SERCOS_A_SETTING_LINE);
	setting->raw = nla_find_nested(nest, SERCOS_A_SETTING_DATA);
	setting->with_lengths =
		setting->raw && nla_find_nested(nest, SERCOS_A_SETTING_WITH_LENGTHS);
	setting->unless_equal = nla_find_nested(nest, SERCOS_A_SETTING_UNLESS_EQUAL);
	setting->length = length;
	return setting;
}

/* The value whose data @nest goes on with, or NULL if there is none that it could. */
static struct sercos_setting *find_beginning(struct delivery *delivery, const struct nlattr *nest)
{
	struct sercos_setting *last;

	if (list_empty(&delivery->settings) || !nla_find_nested(nest, SERCOS_A_SETTING_DATA))
		return NULL;
	last = list_last_entry(&delivery->settings, struct sercos_setting, node);
	if (last->address != sercos_nested_uint(nest, SERCOS_A_SETTING_ADDRESS) ||
	    last->idn != sercos_nested_uint(nest, SERCOS_A_SETTING_IDN))
		return NULL;
	return last->length == SERCOS_MAX_CHUNK ? last : NULL;
}

static int add_setting(struct delivery *delivery, const struct nlattr *nest,
		       struct netlink_ext_ack *extack)
{
	const struct nlattr *bytes = nla_find_nested(nest, SERCOS_A_SETTING_DATA) ?:
					     nla_find_nested(nest, SERCOS_A_SETTING_TEXT);
	unsigned int count =
		sercos_count_attrs(nla_data(nest), nla_len(nest), SERCOS_A_SETTING_NUMBER);
	unsigned int length = bytes ? nla_len(bytes) : 0, before = 0;
	struct sercos_setting *setting, *beginning = NULL;

	if (!nla_find_nested(nest, SERCOS_A_SETTING_ADDRESS) ||
	    !nla_find_nested(nest, SERCOS_A_SETTING_IDN)) {
		NL_SET_ERR_MSG(extack, "each start-up value needs an IDN and one of the drives");
		return -EINVAL;
	}
	if (nla_find_nested(nest, SERCOS_A_SETTING_CONTINUED)) {
		beginning = find_beginning(delivery, nest);
		if (!beginning) {
			NL_SET_ERR_MSG(extack,
				       "continued data must follow a full chunk of its IDN");
			return -EINVAL;
		}
		before = beginning->length;
		delivery->size -= sercos_setting_size(beginning->count, before);
	}

	delivery->size += sercos_setting_size(count, before + length);
	if (delivery->size > SERCOS_MAX_SETTINGS_SIZE) {
		NL_SET_ERR_MSG(extack, "the start-up values of a ring can take at most 64 MiB");
		return -EINVAL;
	}
	setting = new_setting(nest, count, before + length);
	if (!setting)
		return -ENOMEM;

	if (bytes) {
		setting->bytes = (u8 *)setting + struct_size(setting, number, count);
		memcpy(setting->bytes + before, nla_data(bytes), length);
	}
	if (beginning) {
		memcpy(setting->bytes, beginning->bytes, before);
		list_del(&beginning->node);
		kvfree(beginning);
	}
	list_add_tail(&setting->node, &delivery->settings);
	delivery->received++;
	return 0;
}

static int add_message(struct delivery *delivery, const struct genl_info *info)
{
	const struct nlattr *attr;
	int rest, err;

	if (delivery->received != sercos_attr_uint(info->attrs[SERCOS_A_SETTINGS_AHEAD], 0)) {
		GENL_SET_ERR_MSG(info, "another number of start-up values was sent ahead");
		return -EINVAL;
	}
	if (sercos_count_in_message(info, SERCOS_A_SETTING) > SERCOS_MAX_SETTINGS) {
		GENL_SET_ERR_MSG(info, "a message can have at most 8192 start-up values");
		return -EINVAL;
	}
	sercos_for_each_attr(attr, info, rest) {
		if (nla_type(attr) != SERCOS_A_SETTING)
			continue;
		err = add_setting(delivery, attr, info->extack);
		if (err)
			return err;
	}
	return 0;
}

static struct delivery *take_waiting(const struct sock *socket, u32 ring_id)
{
	struct delivery *delivery, *found = NULL;

	mutex_lock(&waiting_lock);
	list_for_each_entry(delivery, &waiting, node) {
		if (delivery->socket == socket && delivery->ring_id == ring_id) {
			list_del(&delivery->node);
			found = delivery;
			break;
		}
	}
	mutex_unlock(&waiting_lock);
	return found;
}

/* The values of this message, after those that were sent ahead. A failure drops them all. */
static struct delivery *receive(const struct sk_buff *skb, const struct genl_info *info)
{
	const struct sercos_ring *ring = info->user_ptr[0];
	struct delivery *delivery = take_waiting(NETLINK_CB(skb).sk, ring->id);
	int err;

	if (delivery && !sercos_attr_uint(info->attrs[SERCOS_A_SETTINGS_AHEAD], 0)) {
		free_delivery(delivery);
		delivery = NULL;
	}
	if (!delivery) {
		delivery = kzalloc(sizeof(*delivery), GFP_KERNEL_ACCOUNT);
		if (!delivery)
			return ERR_PTR(-ENOMEM);
		delivery->socket = NETLINK_CB(skb).sk;
		delivery->ring_id = ring->id;
		INIT_LIST_HEAD(&delivery->settings);
		sock_hold(delivery->socket);
	}

	err = add_message(delivery, info);
	if (!err)
		return delivery;
	free_delivery(delivery);
	return ERR_PTR(err);
}

int sercos_nl_ring_settings(struct sk_buff *skb, struct genl_info *info)
{
	struct delivery *delivery = receive(skb, info), *other;
	unsigned int others = 0;

	if (IS_ERR(delivery))
		return PTR_ERR(delivery);

	mutex_lock(&waiting_lock);
	list_for_each_entry(other, &waiting, node)
		others += other->ring_id == delivery->ring_id;
	if (others < MAX_WAITING_PER_RING)
		list_add(&delivery->node, &waiting);
	mutex_unlock(&waiting_lock);
	if (others < MAX_WAITING_PER_RING)
		return 0;

	free_delivery(delivery);
	GENL_SET_ERR_MSG(info, "4 others are sending start-up values to this ring already");
	return -EAGAIN;
}

/* Appends all start-up values of a ring-up to @settings. */
int sercos_settings_receive(const struct sk_buff *skb, const struct genl_info *info,
			    struct list_head *settings, struct sercos_failure *failure)
{
	struct delivery *delivery = receive(skb, info);

	if (delivery == ERR_PTR(-ENOMEM))
		return sercos_fail_memory(failure);
	if (IS_ERR(delivery))
		return sercos_fail(failure, SERCOS_REASON_INVALID, "%s", info->extack->_msg);

	list_splice_tail_init(&delivery->settings, settings);
	free_delivery(delivery);
	return 0;
}

/* Drop what closed sockets have sent ahead, or with @all what any has. */
void sercos_settings_drop_waiting(bool all)
{
	struct delivery *delivery, *next;
	LIST_HEAD(dropped);

	mutex_lock(&waiting_lock);
	list_for_each_entry_safe(delivery, next, &waiting, node)
		if (all || sock_flag(delivery->socket, SOCK_DEAD))
			list_move(&delivery->node, &dropped);
	mutex_unlock(&waiting_lock);

	list_for_each_entry_safe(delivery, next, &dropped, node)
		free_delivery(delivery);
}
