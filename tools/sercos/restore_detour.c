// SPDX-License-Identifier: GPL-2.0
/*
 * Values that a drive takes only by way of others.
 */
#include "restore.h"

#define IDN_GEAR_INPUT	    SERCOS_S(0, 121)
#define IDN_GEAR_OUTPUT	    SERCOS_S(0, 122)
#define IDN_CONTROL_BIT1_IS SERCOS_S(0, 301)
#define IDN_CONTROL_BIT2_IS SERCOS_S(0, 303)

/* The S700 refuses any write that takes the gear beyond this, either way. */
#define MOST_RATIO 100

static int put(struct worker *worker, const struct entry *entry, int64_t counts)
{
	return sercos_write_int(worker->ring, worker->drive.address, entry->param->idn, counts,
				&worker->error);
}

static bool is_one_number(const struct entry *entry)
{
	return entry->wanted && entry->found && !(entry->attribute & SERCOS_ATTRIBUTE_LIST) &&
	       sercos_value_size(entry->wanted) <= sizeof(uint32_t);
}

/* Some drives give a real-time bit a new meaning only by way of none. */
static int reassign_bit(struct worker *worker, struct entry *entry)
{
	int64_t old = sercos_value_int(entry->found, 0);
	int ret = put(worker, entry, 0);

	if (ret)
		return ret;
	ret = put(worker, entry, sercos_value_int(entry->wanted, 0));
	if (ret &&
	    sercos_write_int(worker->ring, worker->drive.address, entry->param->idn, old, NULL))
		entry_note_write(entry);
	return ret;
}

static struct entry *find_open(const struct ledger *ledger, int idn)
{
	for_each_entry(entry, ledger)
		if (entry->param->idn == idn && entry->outcome == OUTCOME_PENDING &&
		    is_one_number(entry))
			return entry;
	return NULL;
}

/* Take the gear from *@at:*@at to @in:@out. *@at follows what S-0-0122 is. */
static int walk(struct worker *worker, const struct entry *input, const struct entry *output,
		int64_t *at, int64_t in, int64_t out)
{
	while (*at != out) {
		int64_t next =
			*at < out ? MIN(*at * MOST_RATIO, out) : MAX(*at / MOST_RATIO + 1, out);
		int ret = put(worker, input, next) ?: put(worker, output, next);

		if (ret)
			return ret;
		*at = next;
	}
	return put(worker, input, in);
}

/* From 1:1, neither half of 127:120 can come first. So both go up, or down, in steps. */
static int walk_gear(struct worker *worker, struct entry *input, struct entry *output, int refusal)
{
	int64_t in = sercos_value_int(input->wanted, 0), out = sercos_value_int(output->wanted, 0);
	int64_t old_in = sercos_value_int(input->found, 0);
	int64_t old_out = sercos_value_int(output->found, 0), at = old_out;
	struct sercos_error cause;
	bool is_back;
	int ret;

	if (MIN(in, at) <= 0 || in > MOST_RATIO * out || out > MOST_RATIO * in)
		return refusal;
	ret = put(worker, input, at);
	if (ret)
		return ret;

	ret = walk(worker, input, output, &at, in, out);
	/* A gear that the drive refuses after all must not leave it at 1:1. */
	cause = worker->error;
	is_back = ret && !put(worker, input, at) &&
		  !walk(worker, input, output, &at, old_in, old_out);
	worker->error = cause;
	if (!is_back) {
		entry_note_write(input);
		entry_note_write(output);
	}
	return ret;
}

/* The drive has refused the value of @entry with the errno @refusal. Returns as a write does. */
int restore_detour(struct worker *worker, struct entry *entry, int refusal)
{
	struct entry *output = find_open(worker->task, IDN_GEAR_OUTPUT);
	int idn = entry->param->idn;

	if (!is_one_number(entry))
		return refusal;
	if (idn == IDN_CONTROL_BIT1_IS || idn == IDN_CONTROL_BIT2_IS)
		return reassign_bit(worker, entry);
	return idn == IDN_GEAR_INPUT && output ? walk_gear(worker, entry, output, refusal) :
						 refusal;
}
