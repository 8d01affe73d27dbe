// SPDX-License-Identifier: GPL-2.0
/*
 * The transition checks S-0-0127 and S-0-0128.
 */
#include "drive.h"

#define CONFIGURABLE_TELEGRAM 7

static const struct standard_telegram {
	u16 type;
	u16 mdt[2];
	u16 at[2];
} standard_telegrams[] = {
	{ 0, {}, {} },
	{ 1, { S_TORQUE_COMMAND }, {} },
	{ 2, { S_VELOCITY_COMMAND }, { S_VELOCITY } },
	{ 3, { S_VELOCITY_COMMAND }, { S_POSITION } },
	{ 4, { S_POSITION_COMMAND }, { S_POSITION } },
	{ 5, { S_POSITION_COMMAND, S_VELOCITY_COMMAND }, { S_POSITION, S_VELOCITY } },
	{ 6, { S_VELOCITY_COMMAND }, {} },
	{ 11, { S_VELOCITY_COMMAND }, { S_EXTERNAL_POSITION } },
	{ 12, { S_POSITION_COMMAND }, { S_EXTERNAL_POSITION } },
	{ 13, { S_POSITION_COMMAND, S_VELOCITY_COMMAND }, { S_EXTERNAL_POSITION, S_VELOCITY } },
};

static struct model_verdict begin(struct model_drive *drive, u16 list)
{
	struct model_verdict verdict = { drive, model_value_of(drive, list), false };

	if (verdict.invalid)
		verdict.invalid->length = 0;
	return verdict;
}

static bool end(const struct model_verdict *verdict)
{
	if (!verdict->failed && !verdict->drive->s[S_CLASS1])
		model_say(verdict->drive, "No error");
	verdict->drive->ready = !verdict->failed;
	return !verdict->failed;
}

/**
 * model_require() - check one condition
 * @verdict: of the check under way
 * @condition: whether it is met
 * @idn: at fault if not; each is listed once
 * @otherwise: what is wrong then; S-0-0095 tells of the first
 */
void model_require(struct model_verdict *verdict, bool condition, u16 idn, const char *otherwise)
{
	struct model_value *list = verdict->invalid;

	if (condition)
		return;
	if (!verdict->failed)
		model_say(verdict->drive, "%c-%d-%04d: %s", idn & 0x8000 ? 'P' : 'S', idn >> 12 & 7,
			  idn & 0xfff, otherwise);
	verdict->failed = true;

	if (!list || list->length == list->capacity)
		return;
	for (unsigned int i = 0; i < list->length; i += 2)
		if (model_get16(list->data + i) == idn)
			return;
	model_put16(list->data + list->length, idn);
	list->length += 2;
}

static void check_written(struct model_verdict *verdict, enum model_param_flag needed)
{
	const struct model_drive *drive = verdict->drive;
	const struct model_param *params = drive->spec.type->table->rows;

	for (unsigned int i = 0; i < drive->spec.type->table->count; i++)
		if (params[i].flags & needed)
			model_require(verdict, drive->values[i].fresh, params[i].idn,
				      "not written in this run-up");
}

/**
 * model_layout_has() - look for an IDN in the cyclic data
 * @layout: of the AT or the MDT
 * @idn: the IDN
 *
 * Return: whether it is there.
 */
bool model_layout_has(const struct model_layout *layout, u16 idn)
{
	for (unsigned int i = 0; i < layout->count; i++)
		if (layout->field[i].idn == idn)
			return true;
	return false;
}

/**
 * model_map() - add an IDN to the cyclic data
 * @drive: the drive
 * @in_at: the direction
 * @idn: the IDN
 *
 * Return: NULL, or why it cannot go there.
 */
const char *model_map(struct model_drive *drive, bool in_at, u16 idn)
{
	struct model_layout *layout = in_at ? &drive->at : &drive->mdt;
	s64 limit = model_min(drive->s[in_at ? S_AT_LIMIT : S_MDT_LIMIT], MODEL_MAX_CYCLIC_BYTES);
	const struct model_param *param = model_find(drive, idn);

	if (!param || !(param->flags & (in_at ? MODEL_IN_AT : MODEL_IN_MDT)))
		return "names an IDN that cannot be cyclic in this direction";
	if (model_layout_has(layout, idn))
		return "names an IDN twice";
	if (layout->bytes + model_item_size(param) > limit)
		return "more cyclic data than the drive can handle";

	layout->field[layout->count++] = (struct model_field){
		.number = model_number(drive, param),
		.idn = idn,
		.size = model_item_size(param),
		.is_signed = model_is_signed(param),
	};
	layout->bytes += model_item_size(param);
	return NULL;
}

static void map_list(struct model_verdict *verdict, u16 idn)
{
	const struct model_value *list = model_value_of(verdict->drive, idn);

	for (unsigned int i = 0; list && i < list->length; i += 2) {
		const char *problem =
			model_map(verdict->drive, idn == S_AT_LIST, model_get16(list->data + i));

		model_require(verdict, !problem, idn, problem);
	}
}

static void map_standard(struct model_verdict *verdict, bool in_at, const u16 *idns)
{
	for (unsigned int i = 0; i < 2 && idns[i]; i++) {
		const char *problem = model_map(verdict->drive, in_at, idns[i]);

		model_require(verdict, !problem, S_TELEGRAM, problem);
	}
}

static void check_telegram(struct model_verdict *verdict)
{
	struct model_drive *drive = verdict->drive;

	memset(&drive->at, 0, sizeof(drive->at));
	memset(&drive->mdt, 0, sizeof(drive->mdt));
	if (drive->spec.type->lay_out) {
		drive->spec.type->lay_out(verdict);
		return;
	}
	if (drive->s[S_TELEGRAM] == CONFIGURABLE_TELEGRAM) {
		map_list(verdict, S_AT_LIST);
		map_list(verdict, S_MDT_LIST);
		return;
	}
	for (size_t i = 0; i < ARRAY_SIZE(standard_telegrams); i++) {
		if (standard_telegrams[i].type == drive->s[S_TELEGRAM] &&
		    (drive->spec.type->telegrams & BIT(standard_telegrams[i].type))) {
			map_standard(verdict, true, standard_telegrams[i].at);
			map_standard(verdict, false, standard_telegrams[i].mdt);
			return;
		}
	}
	model_require(verdict, false, S_TELEGRAM, "no such telegram type");
}

static void check_mode(struct model_verdict *verdict)
{
	const struct model_drive *drive = verdict->drive;
	u16 command = model_mode_command(drive->s[S_MODE]);

	/* A drive with a layout of its own has a mode of its own too. */
	if (command && !drive->spec.type->lay_out && !(drive->s[S_MODE] & MODEL_MODE_BY_SERVICE))
		model_require(verdict, model_layout_has(&drive->mdt, command), S_MODE,
			      "the MDT lacks the command value of this mode");
}

static void check_record(struct model_verdict *verdict)
{
	const struct model_drive *drive = verdict->drive;
	s64 position = drive->s[S_RECORD_POSITION], length = drive->s[S_MDT_LENGTH];

	model_require(verdict, position & 1, S_RECORD_POSITION, "must be odd");
	model_require(verdict, !(length & 1), S_MDT_LENGTH, "must be even");
	model_require(verdict, position - 1 + MODEL_RECORD_HEAD + drive->mdt.bytes <= length,
		      S_RECORD_POSITION, "the record does not end within the MDT");
}

static void check_slots(struct model_verdict *verdict)
{
	const struct model_drive *drive = verdict->drive;
	u32 cycle = model_cycle_time(drive->s[S_CYCLE]);
	s64 jitters = model_jitter_pair(cycle, drive->baud);
	s64 t1 = model_time(drive, S_T1), t2 = model_time(drive, S_T2);
	s64 t3 = model_time(drive, S_T3), t4 = model_time(drive, S_T4);
	s64 at_end = t1 + model_longest_time(MODEL_RECORD_HEAD + drive->at.bytes, drive->baud);
	s64 mdt_end = t2 + model_longest_time(drive->s[S_MDT_LENGTH], drive->baud);
	s64 mst_start = (s64)cycle - model_longest_time(1, drive->baud);

	model_require(verdict, drive->spec.type->cycle_valid(cycle), S_CYCLE,
		      "the drive cannot run at this cycle time");
	model_require(verdict, !(model_cycle_time(drive->s[S_CONTROL_CYCLE]) % cycle),
		      S_CONTROL_CYCLE, "not a multiple of the communication cycle");
	model_require(verdict, t1 >= model_time(drive, S_T1_MIN), S_T1,
		      "the AT starts before t1min");
	model_require(verdict, t2 >= at_end + model_time(drive, S_T_ATMT) + jitters, S_T2,
		      "the MDT starts too soon after the AT");
	model_require(verdict, mdt_end + model_time(drive, S_T_MTSY) + jitters <= mst_start, S_T2,
		      "the MDT ends too close to the MST");
	model_require(verdict, t3 > mdt_end + model_time(drive, S_T_MTSG), S_T3,
		      "the commands cannot be ready by t3");
	model_require(verdict, t3 <= cycle, S_T3, "t3 lies beyond the cycle");
	model_require(verdict, t4 <= cycle - model_time(drive, S_T5), S_T4,
		      "t4 leaves less than t5 to the end of the cycle");
}

/**
 * model_check_cp3() - carry out S-0-0127, and lay the cyclic data out
 * @drive: the drive, in CP2
 *
 * Return: whether it may go to CP3.
 */
bool model_check_cp3(struct model_drive *drive)
{
	struct model_verdict verdict = begin(drive, S_CP2_INVALID);

	check_written(&verdict, MODEL_NEEDED_IN_CP2);
	if (!verdict.failed)
		check_telegram(&verdict);
	/* The rest would only repeat the errors so far under other names. */
	if (!verdict.failed) {
		check_mode(&verdict);
		check_record(&verdict);
		if (drive->spec.type->check)
			drive->spec.type->check(&verdict);
		check_slots(&verdict);
	}
	return end(&verdict);
}

/**
 * model_check_cp4() - carry out S-0-0128
 * @drive: the drive, in CP3
 *
 * Return: whether it may go to CP4.
 */
bool model_check_cp4(struct model_drive *drive)
{
	struct model_verdict verdict = begin(drive, S_CP3_INVALID);

	check_written(&verdict, MODEL_NEEDED_IN_CP3);
	check_mode(&verdict);
	model_require(&verdict, !model_is_modulo(drive) || drive->s[S_MODULO], S_MODULO,
		      "modulo scaling needs a modulo value");
	if (drive->spec.type->check)
		drive->spec.type->check(&verdict);
	return end(&verdict);
}
