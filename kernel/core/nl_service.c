// SPDX-License-Identifier: GPL-2.0
/*
 * The netlink operations that go through one drive's service channel.
 */
#include <linux/slab.h>

#include "compat.h"
#include "netlink.h"

/* How long a restart holds other resets while nobody runs the ring up. */
#define RUN_UP_PATIENCE_NS (2ULL * NSEC_PER_SEC)

/**
 * struct access - a request to one drive
 * @request: the request
 * @procedure: the command; or, if it has no action, only its transfer
 * @node: in the ring's held resets
 * @label: the drive, which may be gone by the time of the reply
 * @by_owner: the owner of the ring made it
 * @stops: how often it had been stopped when the request came
 * @data: the value
 */
struct access {
	struct sercos_request request;
	struct sercos_procedure procedure;
	struct list_head node;
	struct sercos_label label;
	bool by_owner;
	unsigned int stops;
	u8 data[];
};

#define request_access(request) container_of(request, struct access, request)

/* A restart breaks the ring, so any other reset is done, or done again, once that is over. */
static bool must_be_held(const struct sercos_request *request)
{
	const struct sercos_ring *ring = request->ring;
	const struct sercos_resets *resets = &ring->resets;

	if (request->cmd != SERCOS_CMD_DRIVE_RESET || request->cancelled || ring->gone)
		return false;
	if (resets->leader)
		return resets->leader != request;
	return resets->hold_until &&
	       (ring->jobs || (ring->running && ring->now < resets->hold_until));
}

static bool sets_command(const struct sercos_procedure *procedure)
{
	const struct sercos_xfer *xfer = &procedure->xfer;

	if (procedure->action)
		return procedure->action != SERCOS_ACTION_WAIT &&
		       procedure->action != SERCOS_ACTION_CANCEL;
	return xfer->write && xfer->length && (xfer->data[0] & COMMAND_SET);
}

/* A run clears its command itself, and one that got no further than the look has set nothing. */
static bool may_leave_command(const struct sercos_procedure *procedure)
{
	const struct sercos_xfer *xfer = &procedure->xfer;

	if (!sets_command(procedure) || sercos_xfer_was_declined(xfer))
		return false;
	if (!procedure->action)
		return xfer->element == SERCOS_ELEMENT_DATA && attr_is_command(xfer->attribute);
	return procedure->action != SERCOS_ACTION_RUN &&
	       (procedure->stage == PROCEDURE_SET || procedure->stage == PROCEDURE_POLL);
}

static void note_command(const struct access *access, struct sercos_drive *drive)
{
	const struct sercos_procedure *procedure = &access->procedure;
	const struct sercos_xfer *xfer = &procedure->xfer;

	if (access->by_owner && may_leave_command(procedure))
		sercos_leftover_note(drive, xfer->idn);
	else if (!xfer->reason && (xfer->write || procedure->action == SERCOS_ACTION_CANCEL))
		sercos_leftover_forget(drive, xfer->idn);
}

static void procedure_done(struct sercos_procedure *procedure)
{
	struct access *access = container_of(procedure, struct access, procedure);
	struct sercos_request *request = &access->request;
	struct sercos_xfer *xfer = &procedure->xfer;
	struct sercos_ring *ring = request->ring;
	struct sercos_drive *drive = ring->by_address[access->label.address];

	if (ring->resets.leader != request && must_be_held(request)) {
		list_add_tail(&access->node, &ring->resets.held);
		return;
	}

	note_command(access, drive);
	if (xfer->idn == IDN_RESET && drive->restarting && sercos_reason_is_silence(xfer->reason)) {
		drive->restarted_on_request = true;
		ring->resets.hold_until = ring->now + RUN_UP_PATIENCE_NS;
		xfer->reason = SERCOS_REASON_RESTARTED;
		xfer->why = "the drive fell silent, as it does to restart; run the ring up again";
	} else if (request->cmd == SERCOS_CMD_DRIVE_RESET && !xfer->reason) {
		bool was_stopped = drive->guard->stop;

		xfer->why = sercos_guard_reset(drive->guard, drive->status, access->stops);
		if (was_stopped && !xfer->why)
			sercos_drive_changed(drive);
		xfer->reason = xfer->why ? SERCOS_REASON_STILL_FAULTY : 0;
	}
	sercos_request_finish_locked(request);

	if (ring->resets.leader == request) {
		ring->resets.leader = NULL;
		sercos_resets_release(ring, NULL);
	}
}

static void xfer_done(struct sercos_xfer *xfer)
{
	procedure_done(container_of(xfer, struct sercos_procedure, xfer));
}

static void access_cancel(struct sercos_request *request)
{
	struct sercos_procedure *procedure = &request_access(request)->procedure;

	if (!list_empty(&request_access(request)->node))
		sercos_resets_release(request->ring, NULL);
	else if (procedure->drive)
		sercos_procedure_cancel(procedure);
	else
		sercos_xfer_cancel(&procedure->xfer);
}

static void access_update(struct sercos_request *request)
{
	const struct sercos_procedure *procedure = &request_access(request)->procedure;
	const struct sercos_xfer *xfer = &procedure->xfer;

	if (procedure->action) {
		request->stage = list_empty(&request_access(request)->node) ?
					 "waiting for the command" :
					 "waiting for another drive's reset";
		return;
	}

	request->stage = xfer->write ? "writing" : "reading";
	if (xfer->stage == XFER_DATA) {
		request->done = min(xfer->position, xfer->total);
		request->total = xfer->total;
	}
}

static void access_conclude(struct sercos_request *request)
{
	struct access *access = request_access(request);

	if (access->procedure.xfer.reason)
		sercos_fail_xfer(&request->failure, &access->label, &access->procedure.xfer);
}

static size_t access_reply_size(const struct sercos_request *request)
{
	return request->cmd == SERCOS_CMD_IDN_READ ?
		       request_access(request)->procedure.xfer.length :
		       0;
}

static int put_value(struct sk_buff *skb, const struct sercos_xfer *xfer)
{
	__le16 status = cpu_to_le16(xfer->data_status);
	unsigned int done = 0;

	if (nla_put_u8(skb, SERCOS_A_ELEMENT, xfer->element) ||
	    (xfer->attribute && nla_put_u32(skb, SERCOS_A_ATTRIBUTE, xfer->attribute)) ||
	    (xfer->max_length && nla_put_u16(skb, SERCOS_A_MAX_LENGTH, xfer->max_length)))
		return -EMSGSIZE;

	if (xfer->element == SERCOS_ELEMENT_STATUS)
		return nla_put(skb, SERCOS_A_DATA, sizeof(status), &status);

	/* The longest list is one byte more than an attribute can hold. */
	do {
		unsigned int chunk = min_t(unsigned int, xfer->length - done, SERCOS_MAX_CHUNK);

		if (nla_put(skb, SERCOS_A_DATA, chunk, xfer->data + done))
			return -EMSGSIZE;
		done += chunk;
	} while (done < xfer->length);
	return 0;
}

static int access_reply(const struct sercos_request *request, struct sk_buff *skb)
{
	const struct access *access = request_access(request);
	const struct sercos_xfer *xfer = &access->procedure.xfer;

	if (nla_put_u8(skb, SERCOS_A_ADDRESS, access->label.address))
		return -EMSGSIZE;
	if (request->cmd == SERCOS_CMD_DRIVE_RESET)
		return 0;

	if (nla_put_u16(skb, SERCOS_A_IDN, xfer->idn))
		return -EMSGSIZE;
	if (request->cmd == SERCOS_CMD_IDN_EXEC)
		return nla_put_u16(skb, SERCOS_A_DATA_STATUS, xfer->data_status);
	return request->cmd == SERCOS_CMD_IDN_READ ? put_value(skb, xfer) : 0;
}

static const struct sercos_request_ops access_ops = {
	.cancel = access_cancel,
	.update = access_update,
	.conclude = access_conclude,
	.reply_size = access_reply_size,
	.reply = access_reply,
};

static struct access *new_access(struct sk_buff *skb, struct genl_info *info, unsigned int size)
{
	bool has_idn = info->genlhdr->cmd != SERCOS_CMD_DRIVE_RESET;
	struct access *access;

	if (GENL_REQ_ATTR_CHECK(info, SERCOS_A_ADDRESS) ||
	    (has_idn && GENL_REQ_ATTR_CHECK(info, SERCOS_A_IDN)))
		return ERR_PTR(-EINVAL);

	access = sercos_request_new(skb, info, struct_size(access, data, size), &access_ops);
	if (IS_ERR(access))
		return access;

	sercos_label_init(&access->label, nla_get_u8(info->attrs[SERCOS_A_ADDRESS]), "");
	INIT_LIST_HEAD(&access->node);
	access->procedure.done = procedure_done;
	access->procedure.xfer.done = xfer_done;
	access->procedure.xfer.idn = has_idn ? nla_get_u16(info->attrs[SERCOS_A_IDN]) : IDN_RESET;
	access->procedure.xfer.data = access->data;
	access->procedure.xfer.capacity = size;
	return access;
}

/* Returns NULL, or how the request would upset what the run-up or the owner relies on. */
static const char *find_conflict(const struct access *access, const struct sercos_drive *drive)
{
	const struct sercos_xfer *xfer = &access->procedure.xfer;
	const struct sercos_ring *ring = drive->ring;
	const struct sercos_guard_write write = {
		.idn = xfer->idn,
		.sets_value = xfer->write,
		.sets_command = sets_command(&access->procedure),
		.by_owner = access->by_owner,
		.limits_stand = ring->phase == CP4 || ring->jobs,
	};
	const char *why = sercos_guard_refuse_write(drive->guard, &write);

	if (xfer->write && ring->jobs && sercos_idn_is_layout(xfer->idn))
		return "cannot be written during a run-up";
	if (!why && access->request.cmd == SERCOS_CMD_DRIVE_RESET)
		why = sercos_guard_refuse_reset(drive->guard);
	if (why)
		return why;
	if (xfer->idn == IDN_RESET && sets_command(&access->procedure) &&
	    sercos_drive_may_restart(drive) && sercos_drives_find_enabled(ring))
		return "the reset may restart the drive and break the ring; disable all first";
	return NULL;
}

static const char *object_to_write(struct sercos_xfer *xfer)
{
	const struct access *access = container_of(xfer, struct access, procedure.xfer);

	if (!xfer->write || (access->procedure.action && access->procedure.stage != PROCEDURE_SET))
		return NULL;
	return find_conflict(access, xfer->drive);
}

/* Returns NULL, or why the request cannot be made now. */
static const char *find_obstacle(const struct access *access, const struct sercos_drive *drive,
				 enum sercos_reason *reason)
{
	const struct sercos_ring *ring = access->request.ring;

	*reason = ring->gone ? SERCOS_REASON_GONE : SERCOS_REASON_CANCELLED;
	if (ring->gone)
		return "the card was removed";
	if (access->request.cancelled)
		return "the request was cancelled";

	*reason = SERCOS_REASON_RING_FAULT;
	if (ring->fault)
		return sercos_fault_words(ring->fault);

	*reason = SERCOS_REASON_MISSING;
	if (ring->serving && !drive)
		return "no drive with this address is in use on the ring";
	if (ring->serving && ring->supervised && !drive->present)
		return "the drive's ATs do not arrive";

	*reason = SERCOS_REASON_STATE;
	if (!ring->serving)
		return "the service channel needs the ring in CP2 or above; run it up, or scan it";
	if (access->procedure.xfer.write && (drive->quirks & SERCOS_QUIRK_FIXED_LAYOUT) &&
	    sercos_model_has_boot_value(drive->model, access->procedure.xfer.idn)) {
		*reason = SERCOS_REASON_VALUE;
		return "counts only from the drive's start: " BOOT_VALUE_ADVICE;
	}
	return find_conflict(access, drive);
}

static void submit(struct access *access)
{
	struct sercos_xfer *xfer = &access->procedure.xfer;
	struct sercos_request *request = &access->request;
	struct sercos_ring *ring = request->ring;
	struct sercos_drive *drive = ring->by_address[access->label.address];
	enum sercos_reason reason;

	if (drive)
		access->label = drive->label;
	if (must_be_held(request)) {
		list_add_tail(&access->node, &ring->resets.held);
		return;
	}

	xfer->why = find_obstacle(access, drive, &reason);
	if (xfer->why) {
		xfer->reason = reason;
		sercos_request_finish_locked(request);
		return;
	}

	access->stops = sercos_guard_stop_count(drive->guard);
	xfer->objection = object_to_write;
	if (request->cmd == SERCOS_CMD_DRIVE_RESET && sercos_drive_may_restart(drive))
		ring->resets.leader = request;
	if (xfer->write)
		sercos_drive_note_write(drive, xfer->idn);
	if (sets_command(&access->procedure))
		sercos_leftover_adopt(drive, xfer->idn);
	if (access->procedure.action)
		sercos_procedure_submit(drive, &access->procedure);
	else
		sercos_xfer_submit(drive, xfer);
}

static void prepare_reset(struct access *access)
{
	access->procedure = (struct sercos_procedure){
		.xfer.idn = IDN_RESET,
		.done = procedure_done,
		.action = SERCOS_ACTION_RUN,
		.timeout_ms = PROCEDURE_TIMEOUT_MS,
		.when_standing = true,
	};
}

/*
 * Begin those of the held resets that need wait no longer. If they waited for a run-up and that
 * has ended with a @failure, it is theirs too.
 */
void sercos_resets_release(struct sercos_ring *ring, const struct sercos_failure *failure)
{
	struct access *access, *next;
	LIST_HEAD(held);

	list_splice_init(&ring->resets.held, &held);
	list_for_each_entry_safe(access, next, &held, node) {
		list_del_init(&access->node);
		prepare_reset(access);
		if (failure && failure->error) {
			access->request.failure = *failure;
			sercos_request_finish_locked(&access->request);
		} else {
			submit(access);
		}
	}
}

static int start_access(struct access *access, const struct genl_info *info)
{
	struct sercos_ring *ring = access->request.ring;

	spin_lock_irq(&ring->lock);
	access->by_owner = sercos_netlink_is_owner(info);
	submit(access);
	if (!access->request.finished)
		sercos_request_started(&access->request);
	spin_unlock_irq(&ring->lock);
	return SERCOS_ANSWER_LATER;
}

static int start_xfer(struct access *access, const struct genl_info *info)
{
	struct sercos_xfer *xfer = &access->procedure.xfer;

	xfer->element = sercos_attr_uint(info->attrs[SERCOS_A_ELEMENT], SERCOS_ELEMENT_DATA);
	xfer->attribute = sercos_attr_uint(info->attrs[SERCOS_A_ATTRIBUTE], 0);
	return start_access(access, info);
}

int sercos_nl_idn_read(struct sk_buff *skb, struct genl_info *info)
{
	u8 element = sercos_attr_uint(info->attrs[SERCOS_A_ELEMENT], SERCOS_ELEMENT_DATA);
	u32 attribute = sercos_attr_uint(info->attrs[SERCOS_A_ATTRIBUTE], 0);
	struct access *access;
	bool may_be_long;

	/* The cycle cannot allocate once it has learnt the length. */
	may_be_long = element == SERCOS_ELEMENT_NAME || element == SERCOS_ELEMENT_UNIT ||
		      (element == SERCOS_ELEMENT_DATA && (!attribute || attr_is_list(attribute)));

	access = new_access(skb, info, may_be_long ? SERCOS_MAX_DATA : sizeof(u64));
	return IS_ERR(access) ? PTR_ERR(access) : start_xfer(access, info);
}

int sercos_nl_idn_write(struct sk_buff *skb, struct genl_info *info)
{
	const struct nlattr *attr;
	struct sercos_xfer *xfer;
	struct access *access;
	size_t size = 0;
	int rest;

	sercos_for_each_attr(attr, info, rest)
		if (nla_type(attr) == SERCOS_A_DATA)
			size += nla_len(attr);
	if (size > SERCOS_MAX_DATA) {
		GENL_SET_ERR_MSG(info, "a value has at most 65532 bytes");
		return -E2BIG;
	}

	access = new_access(skb, info, size);
	if (IS_ERR(access))
		return PTR_ERR(access);

	xfer = &access->procedure.xfer;
	xfer->write = true;
	sercos_for_each_attr(attr, info, rest) {
		if (nla_type(attr) == SERCOS_A_DATA) {
			memcpy(access->data + xfer->length, nla_data(attr), nla_len(attr));
			xfer->length += nla_len(attr);
		}
	}
	return start_xfer(access, info);
}

int sercos_nl_idn_exec(struct sk_buff *skb, struct genl_info *info)
{
	struct access *access = new_access(skb, info, 0);
	struct sercos_procedure *procedure;

	if (IS_ERR(access))
		return PTR_ERR(access);

	procedure = &access->procedure;
	procedure->action = sercos_attr_uint(info->attrs[SERCOS_A_ACTION], SERCOS_ACTION_RUN);
	procedure->timeout_ms =
		sercos_attr_uint(info->attrs[SERCOS_A_TIMEOUT], PROCEDURE_TIMEOUT_MS);
	procedure->verify = true;
	return start_access(access, info);
}

int sercos_nl_drive_reset(struct sk_buff *skb, struct genl_info *info)
{
	struct access *access = new_access(skb, info, 0);

	if (IS_ERR(access))
		return PTR_ERR(access);

	prepare_reset(access);
	return start_access(access, info);
}
