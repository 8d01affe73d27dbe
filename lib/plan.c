// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * Time slots without a ring, by the planner that the kernel uses.
 */
#include <stdlib.h>

#include <sercos/plan.h>

#include "config.h"
#include "failure.h"
#include "token.h"

/* @shared comes first, so that its address is that of the whole. */
struct whole_plan {
	struct sercos_plan shared;
	struct sercos_slot slot[SERCOS_MAX_DRIVES];
	struct sercos_planned_drive drive[];
};

static int lay_out(struct sercos_mapping *mapping, struct sercos_layout *layout,
		   struct sercos_error *error)
{
	for (unsigned int i = 0; i < mapping->count; i++) {
		struct sercos_mapped_idn *field = &mapping->field[i];

		if (!field->size)
			field->size = sercos_idn_usual_size(field->idn);
		if (!field->size)
			return fail_invalid(error,
					    "only the drive knows the size of " IDN_FORMAT
					    ": for a plan, give it in bytes, as in " IDN_FORMAT
					    ":4",
					    IDN_ARGS(field->idn), IDN_ARGS(field->idn));
	}
	if (sercos_mapping_place(mapping))
		return fail_invalid(error, "a telegram holds at most %d bytes",
				    SERCOS_MAX_CYCLIC_BYTES);

	layout->count = mapping->count;
	for (unsigned int i = 0; i < mapping->count; i++) {
		layout->item[i].idn = mapping->field[i].idn;
		layout->item[i].size = mapping->field[i].size;
		layout->item[i].offset = mapping->field[i].offset;
	}
	return 0;
}

static void find_needs(const struct config_drive *drive, struct sercos_slot_request *request,
		       struct sercos_slot *slot)
{
	const struct config_entry *entry = drive->entry;
	const struct sercos_model *model = sercos_model_at(entry[KEY_MODEL].value);
	uint16_t t1min = request->baud > 4 ? model->fast_t1min : model->needs.t1min;

	slot->needs.t1min = entry_or(&entry[KEY_T1MIN], t1min);
	slot->needs.tatmt = entry_or(&entry[KEY_TATMT], model->needs.tatmt);
	slot->needs.tmtsy = entry_or(&entry[KEY_TMTSY], model->needs.tmtsy);
	slot->needs.tmtsg = entry_or(&entry[KEY_TMTSG], model->needs.tmtsg);
	slot->needs.t5 = entry_or(&entry[KEY_T5], model->needs.t5);
	slot->fixed_t3 = model->fixed_t3;
	slot->strict = (model->quirks | drive_quirks_on(drive)) & ~drive_quirks_off(drive) &
		       SERCOS_QUIRK_STRICT_T1MIN;
	request->grid = sercos_common_grid(request->grid, entry_or(&entry[KEY_GRID], model->grid));
}

static bool exceeds(const struct sercos_mapping *mapping, unsigned int most, const char *what,
		    struct sercos_error *error)
{
	if (!most || mapping->bytes <= most)
		return false;
	sercos_error_set(error, -EINVAL, "%u bytes of %s are more than the %u that the drive takes",
			 mapping->bytes, what, most);
	return true;
}

/* Returns the key to blame, or -1 if all is well. */
static int check_model(const struct config_drive *drive, const struct sercos_slot_request *request,
		       const struct drive_telegram *telegram, struct sercos_error *error)
{
	const struct sercos_model *model = sercos_model_at(drive->entry[KEY_MODEL].value);
	char why[160];

	if (sercos_model_refuses(model, entry_or(&drive->entry[KEY_GRID], model->grid), request,
				 why, sizeof(why))) {
		sercos_error_set(error, -EINVAL, "%s", why);
		return KEY_MODEL;
	}
	if (exceeds(&telegram->command, model->mdt_bytes, "commands", error))
		return KEY_COMMAND;
	return exceeds(&telegram->feedback, model->at_bytes, "feedback", error) ? KEY_FEEDBACK : -1;
}

static int add_drive(const struct sercos_config *config, unsigned int index,
		     struct sercos_slot_request *request, struct whole_plan *plan,
		     struct sercos_error *error)
{
	const struct config_drive *drive = config->drive[index];
	struct sercos_planned_drive *planned = &plan->drive[index];
	struct sercos_slot *slot = &plan->slot[index];
	struct drive_telegram telegram;
	int key;

	if (sercos_config_telegram(config, drive, &telegram, error))
		return -EINVAL;
	if (lay_out(&telegram.command, &planned->command, error))
		key = KEY_COMMAND;
	else if (lay_out(&telegram.feedback, &planned->feedback, error))
		key = KEY_FEEDBACK;
	else
		key = check_model(drive, request, &telegram, error);
	if (key >= 0) {
		sercos_config_blame(config, drive, drive->entry[key].line, error);
		return -EINVAL;
	}

	find_needs(drive, request, slot);
	slot->at_bytes = telegram.feedback.bytes;
	slot->mdt_bytes = telegram.command.bytes;
	memcpy(planned->name, drive->name, sizeof(planned->name));
	planned->address = drive_address(drive);
	planned->telegram = telegram.type;
	planned->at_ns = sercos_telegram_ns(request->baud, RECORD_HEADER_BYTES + slot->at_bytes);
	return 0;
}

static int fail_misfit(const struct sercos_config *config,
		       const struct sercos_slot_request *request,
		       const struct sercos_slot_plan *times, struct sercos_error *error)
{
	char text[256];

	if (!error)
		return -ENOSPC;
	sercos_slots_explain(request, times, text, sizeof(text));
	sercos_error_set(error, -ENOSPC, "%s", text);
	sercos_error_locate(error, config->origin, 0);
	failure_of(error)->reason = SERCOS_REASON_NO_FIT;
	failure_of(error)->shortfall = times->shortfall;
	failure_of(error)->shortest_cycle = times->shortest_cycle_ns;
	return -ENOSPC;
}

static int fill_plan(const struct sercos_config *config, struct whole_plan *plan, void *scratch,
		     struct sercos_error *error)
{
	struct sercos_slot_request request = {
		.cycle_ns = entry_or(&config->entry[KEY_CYCLE], DEFAULT_CYCLE_NS),
		.baud = entry_or(&config->entry[KEY_BAUD], DEFAULT_BAUD),
		.margin = entry_or(&config->entry[KEY_MARGIN], 0),
		.window = entry_or(&config->entry[KEY_WINDOW], 0),
		.t3 = entry_or(&config->entry[KEY_T3], 0),
		.t4 = entry_or(&config->entry[KEY_T4], 0),
	};
	struct sercos_slot_plan times;

	for (unsigned int i = 0; i < config->drive_count; i++)
		if (add_drive(config, i, &request, plan, error))
			return -EINVAL;
	if (sercos_slots_plan(&request, plan->slot, config->drive_count, &times, scratch))
		return fail_misfit(config, &request, &times, error);

	for (unsigned int i = 0; i < config->drive_count; i++) {
		plan->drive[i].t1 = plan->slot[i].t1;
		plan->drive[i].record = plan->slot[i].record;
	}
	plan->shared = (struct sercos_plan){
		.cycle_ns = request.cycle_ns,
		.baud = request.baud,
		.drive_count = config->drive_count,
		.at_end = times.at_end,
		.t2 = times.t2,
		.t3 = times.t3,
		.t4 = times.t4,
		.mdt_length = times.mdt_length,
		.mdt_ns = sercos_telegram_ns(request.baud, times.mdt_length),
		.jitter_ns = times.jitter_ns,
		.mst_ns = sercos_telegram_ns(request.baud, 1),
	};
	return 0;
}

int sercos_plan_new(const struct sercos_config *config, struct sercos_plan **plan,
		    struct sercos_error *error)
{
	struct whole_plan *whole;
	void *scratch;
	int ret;

	if (sercos_config_check(config, error))
		return -EINVAL;
	whole = calloc(1, sizeof(*whole) + config->drive_count * sizeof(*whole->drive));
	scratch = malloc(sercos_slots_scratch_size());
	ret = whole && scratch ? fill_plan(config, whole, scratch, error) : fail_memory(error);
	free(scratch);
	if (ret)
		free(whole);
	else
		*plan = &whole->shared;
	return ret;
}

void sercos_plan_free(struct sercos_plan *plan)
{
	free(plan);
}

const struct sercos_planned_drive *sercos_plan_drive(const struct sercos_plan *plan,
						     unsigned int index)
{
	return index < plan->drive_count ? &((const struct whole_plan *)plan)->drive[index] : NULL;
}
