// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * The state of rings and drives.
 */
#include <stdlib.h>

#include "ascii.h"
#include "failure.h"
#include "ring.h"

_Static_assert(sizeof(struct sercos_ring_status) == 512, "new members must use the reserved room");
_Static_assert(sizeof(struct sercos_drive_status) == 1024,
	       "new members must use the reserved room");

void sercos_parse_ring(struct nlmsghdr *header, struct sercos_ring_status *status)
{
	struct nlattr *attrs[SERCOS_A_MAX + 1];

	memset(status, 0, sizeof(*status));
	if (genlmsg_parse(header, 0, attrs, SERCOS_A_MAX, NULL))
		return;

	sercos_nl_text(attrs[SERCOS_A_CARD], status->card, sizeof(status->card));
	status->cycle = sercos_nl_uint(attrs[SERCOS_A_CYCLE]);
	status->missed = sercos_nl_uint(attrs[SERCOS_A_MISSED]);
	status->mst_errors = sercos_nl_uint(attrs[SERCOS_A_MST_ERRORS]);
	status->mdt_errors = sercos_nl_uint(attrs[SERCOS_A_MDT_ERRORS]);
	status->id = sercos_nl_uint(attrs[SERCOS_A_ID]);
	status->features = sercos_nl_uint(attrs[SERCOS_A_FEATURES]);
	status->phase = sercos_nl_uint(attrs[SERCOS_A_PHASE]);
	status->fault = sercos_nl_uint(attrs[SERCOS_A_FAULT]);
	status->generation = sercos_nl_uint(attrs[SERCOS_A_GENERATION]);
	status->owner = sercos_nl_uint(attrs[SERCOS_A_OWNER]);
	status->baud = sercos_nl_uint(attrs[SERCOS_A_BAUD]);
	status->cycle_ns = sercos_nl_uint(attrs[SERCOS_A_CYCLE_TIME]);
	status->watchdog = sercos_nl_uint(attrs[SERCOS_A_WATCHDOG]);
	status->busy_timeout_ms = sercos_nl_uint(attrs[SERCOS_A_BUSY_TIMEOUT]);
	status->window = sercos_nl_uint(attrs[SERCOS_A_WINDOW]);
	status->t2 = sercos_nl_uint(attrs[SERCOS_A_T2]);
	status->t3 = sercos_nl_uint(attrs[SERCOS_A_T3]);
	status->t4 = sercos_nl_uint(attrs[SERCOS_A_T4]);
	status->mdt_length = sercos_nl_uint(attrs[SERCOS_A_MDT_LENGTH]);
	status->drive_count = sercos_nl_uint(attrs[SERCOS_A_DRIVE_COUNT]);
	status->fibre_m = sercos_nl_uint(attrs[SERCOS_A_FIBRE_LENGTH]);
	status->signal = sercos_nl_uint(attrs[SERCOS_A_SIGNAL]);
	status->last_fault = sercos_nl_uint(attrs[SERCOS_A_LAST_FAULT]);
	status->latency_max_ns = sercos_nl_uint(attrs[SERCOS_A_LATENCY_MAX]);
	status->latency_mean_ns = sercos_nl_uint(attrs[SERCOS_A_LATENCY_MEAN]);
	status->margin_min_ns = (int64_t)sercos_nl_uint(attrs[SERCOS_A_MARGIN_MIN]);
	status->timed = attrs[SERCOS_A_MARGIN_MIN];
	status->follows = attrs[SERCOS_A_FOLLOW];
	status->in_step = attrs[SERCOS_A_IN_STEP];
	status->running = attrs[SERCOS_A_RUNNING];
	status->changing = attrs[SERCOS_A_CHANGING];
	status->owned = attrs[SERCOS_A_OWNER];
	status->planned = attrs[SERCOS_A_T2];
}

static void parse_layout(struct nlattr *drive, int type, struct sercos_layout *layout)
{
	struct nlattr *attrs[SERCOS_A_FIELD_MAX + 1], *field;
	int left;

	nla_for_each_nested(field, drive, left) {
		if (nla_type(field) != type || layout->count == SERCOS_MAX_CYCLIC_IDNS ||
		    nla_parse_nested(attrs, SERCOS_A_FIELD_MAX, field, NULL))
			continue;
		layout->item[layout->count++] = (struct sercos_layout_item){
			.attribute = sercos_nl_uint(attrs[SERCOS_A_FIELD_ATTRIBUTE]),
			.idn = sercos_nl_uint(attrs[SERCOS_A_FIELD_IDN]),
			.size = sercos_nl_uint(attrs[SERCOS_A_FIELD_SIZE]),
			.offset = sercos_nl_uint(attrs[SERCOS_A_FIELD_OFFSET]),
		};
	}
}

static int32_t signed_or(const struct nlattr *attr, int32_t fallback)
{
	return attr ? (int32_t)sercos_nl_uint(attr) : fallback;
}

void sercos_parse_drive(struct nlmsghdr *header, struct sercos_drive_status *status)
{
	struct nlattr *drive = nlmsg_find_attr(header, GENL_HDRLEN, SERCOS_A_DRIVE);
	struct nlattr *attrs[SERCOS_A_DRIVE_MAX + 1];

	memset(status, 0, sizeof(*status));
	if (!drive || nla_parse_nested(attrs, SERCOS_A_DRIVE_MAX, drive, NULL))
		return;

	status->generation =
		sercos_nl_uint(nlmsg_find_attr(header, GENL_HDRLEN, SERCOS_A_GENERATION));
	sercos_nl_text(attrs[SERCOS_A_DRIVE_NAME], status->name, sizeof(status->name));
	sercos_nl_text(attrs[SERCOS_A_DRIVE_MODEL], status->model, sizeof(status->model));
	sercos_nl_text(attrs[SERCOS_A_DRIVE_IDENTITY], status->identity, sizeof(status->identity));
	status->at_errors = sercos_nl_uint(attrs[SERCOS_A_DRIVE_AT_ERRORS]);
	status->address = sercos_nl_uint(attrs[SERCOS_A_DRIVE_ADDRESS]);
	status->index = sercos_nl_uint(attrs[SERCOS_A_DRIVE_INDEX]);
	status->telegram = sercos_nl_uint(attrs[SERCOS_A_DRIVE_TELEGRAM]);
	status->stop = sercos_nl_uint(attrs[SERCOS_A_DRIVE_STOP]);
	status->control = sercos_nl_uint(attrs[SERCOS_A_DRIVE_CONTROL]);
	status->status = sercos_nl_uint(attrs[SERCOS_A_DRIVE_STATUS]);
	status->max_step = sercos_nl_uint(attrs[SERCOS_A_DRIVE_MAX_STEP]);
	status->max_speed = sercos_nl_uint(attrs[SERCOS_A_DRIVE_MAX_SPEED]);
	status->max_torque = sercos_nl_uint(attrs[SERCOS_A_DRIVE_MAX_TORQUE]);
	status->min_position = signed_or(attrs[SERCOS_A_DRIVE_MIN_POSITION], INT32_MIN);
	status->max_position = signed_or(attrs[SERCOS_A_DRIVE_MAX_POSITION], INT32_MAX);
	status->unguarded_modes = sercos_nl_uint(attrs[SERCOS_A_DRIVE_UNGUARDED_MODES]);
	status->modulo = sercos_nl_uint(attrs[SERCOS_A_DRIVE_MODULO]);
	status->t1 = sercos_nl_uint(attrs[SERCOS_A_DRIVE_T1]);
	status->record = sercos_nl_uint(attrs[SERCOS_A_DRIVE_RECORD]);
	status->t1min = sercos_nl_uint(attrs[SERCOS_A_DRIVE_T1MIN]);
	status->tatmt = sercos_nl_uint(attrs[SERCOS_A_DRIVE_TATMT]);
	status->t5 = sercos_nl_uint(attrs[SERCOS_A_DRIVE_T5]);
	status->tmtsy = sercos_nl_uint(attrs[SERCOS_A_DRIVE_TMTSY]);
	status->tmtsg = sercos_nl_uint(attrs[SERCOS_A_DRIVE_TMTSG]);
	status->quirks = sercos_nl_uint(attrs[SERCOS_A_DRIVE_QUIRKS]);
	status->interface_status = sercos_nl_uint(attrs[SERCOS_A_DRIVE_INTERFACE_STATUS]);
	status->presence = sercos_nl_uint(attrs[SERCOS_A_DRIVE_PRESENCE]);
	status->left_out = attrs[SERCOS_A_DRIVE_LEFT_OUT];
	status->present = attrs[SERCOS_A_DRIVE_PRESENT];
	status->enabled = attrs[SERCOS_A_DRIVE_ENABLED];
	status->fault = attrs[SERCOS_A_DRIVE_FAULT];
	for (int i = 0; i < 4; i++)
		status->mode[i] = signed_or(attrs[SERCOS_A_DRIVE_PRIMARY_MODE + i], -1);
	parse_layout(drive, SERCOS_A_DRIVE_COMMAND, &status->command);
	parse_layout(drive, SERCOS_A_DRIVE_FEEDBACK, &status->feedback);
}

static int take_ring(struct sercos_request *request, struct nlmsghdr *header)
{
	struct sercos_ring_status *rings = request->target;

	if (request->count < request->room)
		sercos_parse_ring(header, &rings[request->count]);
	request->count++;
	return 0;
}

static int take_drive(struct sercos_request *request, struct nlmsghdr *header)
{
	struct sercos_drive_status *drives = request->target;

	if (request->count < request->room)
		sercos_parse_drive(header, &drives[request->count]);
	request->count++;
	return 0;
}

/* Returns the number of replies. */
static int query(struct sercos_ring *ring, struct message *message, reply_fn *take_reply,
		 void *target, unsigned int room, struct sercos_error *error)
{
	struct sercos_request *request;
	int ret = sercos_request_send(ring, message, take_reply, &request, error);

	if (ret)
		return ret;
	request->callback = NULL;
	request->target = target;
	request->room = room;
	ret = sercos_request_wait(request, -1, error);
	if (!ret)
		ret = (int)request->count;
	sercos_request_free(request);
	return ret;
}

static int query_one(struct sercos_ring *ring, struct message *message, reply_fn *take_reply,
		     void *target, struct sercos_error *error)
{
	int count = query(ring, message, take_reply, target, 1, error);

	if (!count)
		return fail(error, -EPROTO, "the kernel sent no reply");
	return count < 0 ? count : 0;
}

int sercos_list_rings(struct sercos_ring_status *rings, unsigned int room,
		      struct sercos_error *error)
{
	struct sercos_ring none = { .family = sercos_nl_resolve(NULL, error) };
	struct message message;

	if (none.family < 0)
		return none.family;
	sercos_nl_begin(&message, none.family, SERCOS_CMD_RING_GET, NLM_F_DUMP, 0);
	return query(&none, &message, take_ring, rings, room, error);
}

int sercos_get_status(struct sercos_ring *ring, struct sercos_ring_status *status,
		      struct sercos_error *error)
{
	struct message message;

	sercos_nl_begin(&message, ring->family, SERCOS_CMD_RING_GET, NLM_F_ACK, 0);
	put_u32(&message, SERCOS_A_ID, ring->id);
	return query_one(ring, &message, take_ring, status, error);
}

int sercos_get_drive(struct sercos_ring *ring, unsigned int address,
		     struct sercos_drive_status *status, struct sercos_error *error)
{
	struct message message;

	if (sercos_check_address(address, error))
		return -EINVAL;
	sercos_nl_begin(&message, ring->family, SERCOS_CMD_DRIVE_GET, NLM_F_ACK, 0);
	put_u32(&message, SERCOS_A_ID, ring->id);
	put_u8(&message, SERCOS_A_ADDRESS, address);
	return query_one(ring, &message, take_drive, status, error);
}

int sercos_get_drives(struct sercos_ring *ring, struct sercos_drive_status *drives,
		      unsigned int room, struct sercos_error *error)
{
	struct message message;

	sercos_nl_begin(&message, ring->family, SERCOS_CMD_DRIVE_GET, NLM_F_DUMP, 0);
	put_u32(&message, SERCOS_A_ID, ring->id);
	return query(ring, &message, take_drive, drives, room, error);
}

static int find_name(const struct sercos_drive_status *drives, int count, const char *name,
		     struct sercos_error *error)
{
	const char *lead = "; the names are ";

	for (int i = 0; i < count; i++)
		if (*name && same_word(drives[i].name, name))
			return (int)drives[i].address;

	sercos_error_set(error, -ENXIO, "the ring has no drive named '%.*s'", EXCERPT(name));
	for (int i = 0; i < count; i++) {
		if (drives[i].name[0]) {
			sercos_error_append(error, "%s%s", lead, drives[i].name);
			lead = ", ";
		}
	}
	return -ENXIO;
}

int sercos_find_address(struct sercos_ring *ring, const char *drive, struct sercos_error *error)
{
	struct sercos_drive_status *drives;
	int ret;

	if (*drive && !drive[strspn(drive, DIGITS)]) {
		unsigned long address = strtoul(drive, NULL, 10);

		if (address < 1 || address > SERCOS_MAX_DRIVES)
			return fail_invalid(error, "%.*s is no drive address: they go from 1 to %d",
					    EXCERPT(drive), SERCOS_MAX_DRIVES);
		return (int)address;
	}

	drives = calloc(SERCOS_MAX_DRIVES, sizeof(*drives));
	if (!drives)
		return fail_memory(error);
	ret = sercos_get_drives(ring, drives, SERCOS_MAX_DRIVES, error);
	if (ret >= 0)
		ret = find_name(drives, ret < SERCOS_MAX_DRIVES ? ret : SERCOS_MAX_DRIVES, drive,
				error);
	free(drives);
	return ret;
}
