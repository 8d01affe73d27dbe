/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A ring as the user described it. It outlives a step down, so that the ring can be run up
 * again without the file.
 */
#ifndef SERCOS_CONFIG_H
#define SERCOS_CONFIG_H

#include <linux/list.h>

#include "convert.h"
#include "failure.h"
#include "quirks.h"

#define SERCOS_MODES		4
#define MAX_MODEL_NAME		15
#define DEFAULT_WATCHDOG	3
#define DEFAULT_FIBRE_M		15
#define DEFAULT_BUSY_TIMEOUT_MS 2000

struct genl_info;
struct sk_buff;

/**
 * struct sercos_setting - a start-up value
 * @node: in its drive's settings
 * @address: of that drive
 * @idn: where it goes
 * @line: where it came from
 * @written: in this run-up; the one field of a configuration that changes
 * @raw: @bytes is the value as on the wire; otherwise it is the value as text
 * @with_lengths: @bytes of a list begin with its length words
 * @unless_equal: it is passed over if writing it would change no setting
 * @length: of @bytes
 * @bytes: or NULL
 * @count: entries of @number
 * @number: the value as numbers
 */
struct sercos_setting {
	struct list_head node;
	u8 address;
	u16 idn;
	u32 line;
	bool written;
	bool raw;
	bool with_lengths;
	bool unless_equal;
	unsigned int length;
	u8 *bytes;
	unsigned int count;
	struct sercos_number number[];
};

/*
 * As the drive attribute of the netlink spec. @modes_given has a bit for each of @mode, and
 * @limits_given for each of @limit.
 */
struct sercos_drive_config {
	u8 address;
	char name[SERCOS_MAX_NAME + 1];
	char identity[MAX_IDENTITY + 1];
	u16 telegram;
	u16 mode[SERCOS_MODES];
	u8 modes_given;
	u32 max_step;
	u8 limits_given;
	struct sercos_amount limit[SERCOS_LIMITS];
	u32 limit_line[SERCOS_LIMITS];
	enum sercos_presence presence;
	bool independent;
	bool toggle_sync;
	const struct sercos_model *model;
	u32 quirks_on;
	u32 quirks_off;
	u16 grid;
	u32 command_timeout_ms;
	struct sercos_mapping command;
	struct sercos_mapping feedback;
	struct list_head settings;
};

/* As the request of ring-up. */
struct sercos_config {
	struct sercos_slot_request slots;
	unsigned int watchdog;
	u32 busy_timeout_ms;
	u16 fibre_m;
	bool recover;
	bool follow;
	unsigned int count;
	struct sercos_drive_config drive[];
};

const char *sercos_limit_name(enum sercos_limit limit);
enum sercos_scaled sercos_limit_quantity(enum sercos_limit limit);
struct sercos_config *sercos_config_parse(const struct sk_buff *skb, const struct genl_info *info,
					  struct sercos_failure *failure);
void sercos_config_free(struct sercos_config *config);

#endif /* SERCOS_CONFIG_H */
