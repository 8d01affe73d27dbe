// SPDX-License-Identifier: GPL-2.0
/*
 * The state of rings and drives, on request and as notifications. Anyone may ask, so the
 * cycle's lock is held only to copy a few fields.
 */
#include <linux/device.h>
#include <linux/pid.h>

#include "compat.h"
#include "netlink.h"

/* Enough for a drive with all its IDNs mapped. */
#define STATUS_BYTES 3072

struct ring_state {
	bool running, changing, owned, in_step;
	struct sercos_timing timing;
	u8 phase;
	struct sercos_transmitter transmitter;
	u32 signal, fault, last_fault, generation, owner;
	u64 cycle, missed, mst_errors, mdt_errors;
};

struct drive_state {
	bool present, enabled;
	u16 control, status;
	u32 stop;
	struct sercos_guard_limits limits;
	u8 unguarded_modes;
	u64 at_errors;
};

static int put_flag_if(struct sk_buff *skb, int type, bool set)
{
	return set ? nla_put_flag(skb, type) : 0;
}

/* A notification has no one receiver in whose namespace to name the owner. */
static struct ring_state get_ring_state(struct sercos_ring *ring, bool name_owner)
{
	struct ring_state state;

	spin_lock_irq(&ring->lock);
	state = (struct ring_state){
		.running = ring->running,
		.changing = ring->jobs,
		.owned = ring->owner,
		.in_step = ring->running && ring->line.in_step,
		.timing = ring->timing,
		.phase = ring->phase,
		.transmitter = ring->transmitter,
		.signal = ring->signal,
		.fault = ring->fault,
		.last_fault = ring->last_fault,
		.generation = ring->generation,
		.owner = name_owner ? pid_vnr(ring->owner_pid) : 0,
		.cycle = ring->cycle,
		.missed = ring->guards.missed,
		.mst_errors = ring->line.mst_errors,
		.mdt_errors = ring->line.mdt_errors,
	};
	spin_unlock_irq(&ring->lock);
	return state;
}

static int put_ring_layout(struct sk_buff *skb, const struct sercos_ring *ring)
{
	const struct sercos_config *config = ring->config;
	const struct sercos_slot_plan *plan = &ring->plan;

	if (nla_put_u8(skb, SERCOS_A_DRIVE_COUNT, ring->listed_count))
		return -EMSGSIZE;

	if (config && !sercos_ring_is_scanned(ring) &&
	    (nla_put_u32(skb, SERCOS_A_CYCLE_TIME, config->slots.cycle_ns) ||
	     nla_put_u16(skb, SERCOS_A_WATCHDOG, config->watchdog) ||
	     put_flag_if(skb, SERCOS_A_RECOVER, config->recover) ||
	     nla_put_u32(skb, SERCOS_A_BUSY_TIMEOUT, config->busy_timeout_ms)))
		return -EMSGSIZE;

	if (ring->planned &&
	    (nla_put_u16(skb, SERCOS_A_WINDOW, plan->t2 - plan->at_end) ||
	     nla_put_u16(skb, SERCOS_A_T2, plan->t2) || nla_put_u16(skb, SERCOS_A_T3, plan->t3) ||
	     nla_put_u16(skb, SERCOS_A_T4, plan->t4) ||
	     nla_put_u16(skb, SERCOS_A_MDT_LENGTH, plan->mdt_length)))
		return -EMSGSIZE;
	return 0;
}

static int put_timing(struct sk_buff *skb, const struct sercos_timing *timing)
{
	if (timing->wakeups &&
	    (nla_put_u64_64bit(skb, SERCOS_A_LATENCY_MAX, timing->latency_max, SERCOS_A_PAD) ||
	     nla_put_u64_64bit(skb, SERCOS_A_LATENCY_MEAN,
			       div64_u64(timing->latency_sum, timing->wakeups), SERCOS_A_PAD)))
		return -EMSGSIZE;
	if (!timing->commits)
		return 0;
	return nla_put_s64(skb, SERCOS_A_MARGIN_MIN, timing->margin_min, SERCOS_A_PAD);
}

static int put_ring(struct sk_buff *skb, struct sercos_ring *ring, bool name_owner)
{
	struct ring_state state = get_ring_state(ring, name_owner);

	if (nla_put_string(skb, SERCOS_A_CARD, dev_name(ring->card.dev)) ||
	    nla_put_u32(skb, SERCOS_A_FEATURES, ring->card.features) ||
	    put_flag_if(skb, SERCOS_A_RUNNING, state.running) ||
	    put_flag_if(skb, SERCOS_A_CHANGING, state.changing) ||
	    put_flag_if(skb, SERCOS_A_FOLLOW, state.transmitter.follow) ||
	    put_flag_if(skb, SERCOS_A_IN_STEP, state.in_step) || put_timing(skb, &state.timing) ||
	    nla_put_u8(skb, SERCOS_A_PHASE, state.phase) ||
	    nla_put_u8(skb, SERCOS_A_BAUD, state.transmitter.baud) ||
	    nla_put_u16(skb, SERCOS_A_FIBRE_LENGTH, state.transmitter.fibre_m) ||
	    (state.signal && nla_put_u32(skb, SERCOS_A_SIGNAL, state.signal)) ||
	    (state.fault && nla_put_u32(skb, SERCOS_A_FAULT, state.fault)) ||
	    (state.last_fault && nla_put_u32(skb, SERCOS_A_LAST_FAULT, state.last_fault)) ||
	    (state.owned && nla_put_u32(skb, SERCOS_A_OWNER, state.owner)) ||
	    nla_put_u32(skb, SERCOS_A_GENERATION, state.generation) ||
	    nla_put_u64_64bit(skb, SERCOS_A_CYCLE, state.cycle, SERCOS_A_PAD) ||
	    nla_put_u64_64bit(skb, SERCOS_A_MISSED, state.missed, SERCOS_A_PAD) ||
	    nla_put_u64_64bit(skb, SERCOS_A_MST_ERRORS, state.mst_errors, SERCOS_A_PAD) ||
	    nla_put_u64_64bit(skb, SERCOS_A_MDT_ERRORS, state.mdt_errors, SERCOS_A_PAD))
		return -EMSGSIZE;
	return put_ring_layout(skb, ring);
}

static int put_mapping(struct sk_buff *skb, int type, const struct sercos_mapping *mapping)
{
	unsigned int i;

	for (i = 0; i < mapping->count; i++) {
		const struct sercos_mapped_idn *field = &mapping->field[i];
		struct nlattr *nest = nla_nest_start(skb, type);

		if (!nest || nla_put_u16(skb, SERCOS_A_FIELD_IDN, field->idn) ||
		    nla_put_u8(skb, SERCOS_A_FIELD_SIZE, field->size) ||
		    nla_put_u8(skb, SERCOS_A_FIELD_OFFSET, field->offset) ||
		    (field->attribute &&
		     nla_put_u32(skb, SERCOS_A_FIELD_ATTRIBUTE, field->attribute)))
			return -EMSGSIZE;
		nla_nest_end(skb, nest);
	}
	return 0;
}

static bool is_left_out(const struct sercos_drive *drive)
{
	return drive->index >= drive->ring->drive_count;
}

static int put_drive_layout(struct sk_buff *skb, const struct sercos_drive *drive)
{
	const struct sercos_drive_config *config = drive->config;
	const struct sercos_needs *needs = &drive->slot.needs;
	unsigned int i;

	if ((*config->name && nla_put_string(skb, SERCOS_A_DRIVE_NAME, config->name)) ||
	    nla_put_u16(skb, SERCOS_A_DRIVE_TELEGRAM, drive->telegram) ||
	    nla_put_u32(skb, SERCOS_A_DRIVE_PRESENCE, config->presence) ||
	    put_flag_if(skb, SERCOS_A_DRIVE_INDEPENDENT, config->independent) ||
	    put_flag_if(skb, SERCOS_A_DRIVE_TOGGLE_SYNC, config->toggle_sync) ||
	    put_mapping(skb, SERCOS_A_DRIVE_COMMAND, &drive->command) ||
	    put_mapping(skb, SERCOS_A_DRIVE_FEEDBACK, &drive->feedback))
		return -EMSGSIZE;

	for (i = 0; i < SERCOS_MODES; i++)
		if ((config->modes_given & BIT(i)) &&
		    nla_put_u16(skb, SERCOS_A_DRIVE_PRIMARY_MODE + i, config->mode[i]))
			return -EMSGSIZE;

	if (drive->needs_known && (nla_put_u16(skb, SERCOS_A_DRIVE_T1MIN, needs->t1min) ||
				   nla_put_u16(skb, SERCOS_A_DRIVE_TATMT, needs->tatmt) ||
				   nla_put_u16(skb, SERCOS_A_DRIVE_T5, needs->t5) ||
				   nla_put_u16(skb, SERCOS_A_DRIVE_TMTSY, needs->tmtsy) ||
				   nla_put_u16(skb, SERCOS_A_DRIVE_TMTSG, needs->tmtsg)))
		return -EMSGSIZE;

	if (drive->ring->planned && !is_left_out(drive) &&
	    (nla_put_u16(skb, SERCOS_A_DRIVE_T1, drive->slot.t1) ||
	     nla_put_u16(skb, SERCOS_A_DRIVE_RECORD, drive->slot.record)))
		return -EMSGSIZE;
	return 0;
}

static int put_identity(struct sk_buff *skb, const struct sercos_drive *drive)
{
	size_t length = strlen(drive->identity);

	if ((length && nla_put(skb, SERCOS_A_DRIVE_IDENTITY, length, drive->identity)) ||
	    (*drive->model->name &&
	     nla_put_string(skb, SERCOS_A_DRIVE_MODEL, drive->model->name)) ||
	    /* It tells of the time before the run-up, so not of a fault since. */
	    (drive->interface_status && !READ_ONCE(drive->ring->fault) &&
	     nla_put_u16(skb, SERCOS_A_DRIVE_INTERFACE_STATUS, drive->interface_status)))
		return -EMSGSIZE;
	return nla_put_u32(skb, SERCOS_A_DRIVE_QUIRKS, drive->quirks);
}

static struct drive_state get_drive_state(const struct sercos_drive *drive)
{
	struct drive_state state;

	spin_lock_irq(&drive->ring->lock);
	state = (struct drive_state){
		.present = drive->present,
		.enabled = drive->guard->flags & SERCOS_FEEDBACK_ENABLED,
		.control = drive->present ? drive->guard->control : 0,
		.status = drive->status,
		.stop = drive->guard->stop,
		.limits = drive->guard->limits,
		.unguarded_modes = sercos_guard_modes(drive->guard).unknown,
		.at_errors = drive->at_errors,
	};
	spin_unlock_irq(&drive->ring->lock);
	return state;
}

static int put_u32_unless(struct sk_buff *skb, int type, u32 value, u32 none)
{
	return value == none ? 0 : nla_put_u32(skb, type, value);
}

static int put_limits(struct sk_buff *skb, const struct sercos_guard_limits *limits)
{
	if (put_u32_unless(skb, SERCOS_A_DRIVE_MAX_STEP, limits->max_step, 0) ||
	    put_u32_unless(skb, SERCOS_A_DRIVE_MODULO, limits->modulo, 0) ||
	    put_u32_unless(skb, SERCOS_A_DRIVE_MAX_SPEED, limits->max_velocity, 0) ||
	    put_u32_unless(skb, SERCOS_A_DRIVE_MAX_TORQUE, limits->max_torque, 0) ||
	    put_u32_unless(skb, SERCOS_A_DRIVE_MIN_POSITION, limits->min_position, S32_MIN) ||
	    put_u32_unless(skb, SERCOS_A_DRIVE_MAX_POSITION, limits->max_position, S32_MAX))
		return -EMSGSIZE;
	return 0;
}

static int put_drive(struct sk_buff *skb, const struct sercos_drive *drive)
{
	struct drive_state state = get_drive_state(drive);
	bool fault = state.stop || (state.present && (state.status & SERCOS_STATUS_CLASS1));
	struct nlattr *nest;

	if (nla_put_u32(skb, SERCOS_A_GENERATION, READ_ONCE(drive->ring->generation)))
		return -EMSGSIZE;

	nest = nla_nest_start(skb, SERCOS_A_DRIVE);
	if (!nest || nla_put_u8(skb, SERCOS_A_DRIVE_ADDRESS, drive->label.address) ||
	    nla_put_u8(skb, SERCOS_A_DRIVE_INDEX, drive->place) ||
	    put_flag_if(skb, SERCOS_A_DRIVE_LEFT_OUT, is_left_out(drive)) ||
	    put_flag_if(skb, SERCOS_A_DRIVE_PRESENT, state.present) ||
	    put_flag_if(skb, SERCOS_A_DRIVE_ENABLED, state.enabled) ||
	    put_flag_if(skb, SERCOS_A_DRIVE_FAULT, fault) ||
	    (state.stop && nla_put_u32(skb, SERCOS_A_DRIVE_STOP, state.stop)) ||
	    nla_put_u16(skb, SERCOS_A_DRIVE_CONTROL, state.control) ||
	    nla_put_u16(skb, SERCOS_A_DRIVE_STATUS, state.status) ||
	    put_limits(skb, &state.limits) ||
	    (state.unguarded_modes &&
	     nla_put_u8(skb, SERCOS_A_DRIVE_UNGUARDED_MODES, state.unguarded_modes)) ||
	    nla_put_u64_64bit(skb, SERCOS_A_DRIVE_AT_ERRORS, state.at_errors, SERCOS_A_DRIVE_PAD) ||
	    put_identity(skb, drive) || (drive->config && put_drive_layout(skb, drive)))
		return -EMSGSIZE;

	nla_nest_end(skb, nest);
	return 0;
}

/* To whom a message goes, and as what. */
struct envelope {
	u32 portid;
	u32 sequence;
	int flags;
	u8 cmd;
};

static struct envelope dump_envelope(const struct netlink_callback *cb, u8 cmd)
{
	return (struct envelope){ NETLINK_CB(cb->skb).portid, cb->nlh->nlmsg_seq, NLM_F_MULTI,
				  cmd };
}

/* One message: of the drive at @address, or of the ring if that is 0. */
static int put_message(struct sk_buff *skb, struct envelope to, struct sercos_ring *ring,
		       u8 address)
{
	void *header = genlmsg_put(skb, to.portid, to.sequence, &sercos_family, to.flags, to.cmd);
	const struct sercos_drive *drive;
	int err;

	if (!header)
		return -EMSGSIZE;

	mutex_lock(&ring->layout_lock);
	drive = sercos_drives_find_listed(ring, address);
	if (nla_put_u32(skb, SERCOS_A_ID, ring->id))
		err = -EMSGSIZE;
	else if (!address)
		err = put_ring(skb, ring, to.portid);
	else
		err = drive ? put_drive(skb, drive) : -ENXIO;
	mutex_unlock(&ring->layout_lock);

	if (err)
		genlmsg_cancel(skb, header);
	else
		genlmsg_end(skb, header);
	return err;
}

static struct sk_buff *new_message(struct envelope to, struct sercos_ring *ring, u8 address)
{
	struct sk_buff *skb = genlmsg_new(STATUS_BYTES, GFP_KERNEL);
	int err = skb ? put_message(skb, to, ring, address) : -ENOMEM;

	if (!err)
		return skb;
	nlmsg_free(skb);
	return ERR_PTR(err);
}

static int reply(struct genl_info *info, u8 address)
{
	struct envelope to = { info->snd_portid, info->snd_seq, 0, info->genlhdr->cmd };
	struct sk_buff *skb = new_message(to, info->user_ptr[0], address);

	if (PTR_ERR_OR_ZERO(skb) == -ENXIO)
		GENL_SET_ERR_MSG(info, "no drive with this address is in use on the ring");
	return IS_ERR(skb) ? PTR_ERR(skb) : genlmsg_reply(skb, info);
}

int sercos_nl_ring_get(struct sk_buff *skb, struct genl_info *info)
{
	return reply(info, 0);
}

int sercos_nl_drive_get(struct sk_buff *skb, struct genl_info *info)
{
	if (GENL_REQ_ATTR_CHECK(info, SERCOS_A_ADDRESS))
		return -EINVAL;
	return reply(info, nla_get_u8(info->attrs[SERCOS_A_ADDRESS]));
}

int sercos_nl_ring_dump(struct sk_buff *skb, struct netlink_callback *cb)
{
	unsigned long id = cb->args[0];
	struct sercos_ring *ring;
	int err = 0;

	while (!err && (ring = sercos_ring_get_next(&id))) {
		err = put_message(skb, dump_envelope(cb, SERCOS_CMD_RING_GET), ring, 0);
		sercos_ring_put(ring);
		if (!err)
			cb->args[0] = ++id;
	}
	return skb->len ?: err;
}

/* 0 past the last drive. */
static u8 address_at(struct sercos_ring *ring, unsigned int index)
{
	u8 address;

	mutex_lock(&ring->layout_lock);
	if (index >= ring->listed_count)
		address = 0;
	else if (sercos_ring_is_scanned(ring))
		address = ring->drives[index].label.address;
	else
		address = ring->config->drive[index].address;
	mutex_unlock(&ring->layout_lock);
	return address;
}

int sercos_nl_drive_dump(struct sk_buff *skb, struct netlink_callback *cb)
{
	const struct nlattr *id = genl_info_dump(cb)->attrs[SERCOS_A_ID];
	struct sercos_ring *ring = id ? sercos_ring_get(nla_get_u32(id)) : NULL;
	int err = 0;
	u8 address;

	if (!ring) {
		NL_SET_ERR_MSG(cb->extack, "no such ring");
		return id ? -ENODEV : -EINVAL;
	}

	while (err != -EMSGSIZE && (address = address_at(ring, cb->args[0]))) {
		err = put_message(skb, dump_envelope(cb, SERCOS_CMD_DRIVE_GET), ring, address);
		cb->args[0] += err != -EMSGSIZE;
	}
	sercos_ring_put(ring);
	return skb->len ?: (err == -EMSGSIZE ? err : 0);
}

static void notify(struct sercos_ring *ring, u8 cmd, u8 address)
{
	struct sk_buff *skb = new_message((struct envelope){ .cmd = cmd }, ring, address);

	if (!IS_ERR(skb))
		genlmsg_multicast(&sercos_family, skb, 0, 0, GFP_KERNEL);
}

void sercos_notify_ring(struct sercos_ring *ring, u8 cmd)
{
	notify(ring, cmd, 0);
}

/* Returns the address of a drive that has changed, and forgets the change; or 0. */
static u8 take_change(struct sercos_ring *ring)
{
	struct sercos_drive *drive;
	u8 address = 0;

	spin_lock_irq(&ring->lock);
	sercos_for_each_drive(drive, ring) {
		if (drive->changed) {
			drive->changed = false;
			address = drive->label.address;
			break;
		}
	}
	spin_unlock_irq(&ring->lock);
	return address;
}

/* Tell of what the cycle has found, which may neither allocate nor print. */
void sercos_notify_work(struct work_struct *work)
{
	struct sercos_ring *ring = container_of(work, struct sercos_ring, notify_work);
	enum sercos_fault fault;
	u8 address;

	spin_lock_irq(&ring->lock);
	fault = ring->changed ? ring->fault : 0;
	ring->changed = false;
	spin_unlock_irq(&ring->lock);

	if (fault) {
		sercos_notify_ring(ring, SERCOS_CMD_RING_CHANGE_NTF);
		dev_warn(ring->card.dev, "%s: %s\n", ring->name, sercos_fault_words(fault));
	}

	while ((address = take_change(ring)))
		notify(ring, SERCOS_CMD_DRIVE_CHANGE_NTF, address);
}
