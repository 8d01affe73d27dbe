// SPDX-License-Identifier: GPL-2.0
/*
 * Matching the sections of a file to drives, and comparing their records. Nothing here writes.
 */
#include <ctype.h>
#include <stdarg.h>
#include <strings.h>

#include "ledger.h"

#define UNIT_SIZE    64
#define ERROR_NO_IDN 0x1001

/* @option is the value of --section, or NULL. */
int ledgers_load(struct invocation *call, const char *option, struct sercos_params **params,
		 const struct sercos_section **chosen)
{
	const char *path = call->argv[call->argc - 1];
	unsigned int number = 0;

	if (option && call->argc == 1)
		return misused(call, "--section goes with one drive, not with --all");
	if (option && parse_number(call, "the section", option, SERCOS_MAX_SECTIONS, &number))
		return EXIT_USAGE;
	if (sercos_params_load(path, params, &call->error))
		return failed(call);

	*chosen = number ? sercos_params_section(*params, number - 1) : NULL;
	if (option && !*chosen)
		return complain("%s has the sections 1 to %u, not %u", path,
				sercos_params_count(*params), number);
	return 0;
}

void entry_settle(struct entry *entry, enum outcome outcome, const char *format, ...)
{
	va_list args;

	entry->outcome = outcome;
	free(entry->reason);
	va_start(args, format);
	if (vasprintf(&entry->reason, format, args) < 0)
		entry->reason = NULL;
	va_end(args);
}

bool is_cyclic_command(const struct worker *worker, int idn)
{
	for (unsigned int i = 0; i < worker->drive.command.count; i++)
		if (worker->drive.command.item[i].idn == idn)
			return true;
	return false;
}

/* From the end, as a start-up list may write an IDN twice, and the last write counts. */
static void fill(struct ledger *ledger, const struct sercos_drive_status *drive)
{
	bool taken[IDN_COUNT] = { false };

	for (size_t i = ledger->section->count; i--;) {
		struct entry *entry = &ledger->entries[i];
		const char *obstacle;

		entry->param = ledger->section->write_order[i];
		obstacle = sercos_param_obstacle(entry->param, drive);
		if (!obstacle && taken[entry->param->idn])
			obstacle = "a later entry replaces it";
		if (obstacle)
			entry_settle(entry, OUTCOME_SKIPPED, "%s", obstacle);
		else
			taken[entry->param->idn] = true;
	}
}

static int open_ledger(struct worker *worker, const struct sercos_section *section,
		       bool beside_owner)
{
	struct ledger *ledger = calloc(1, sizeof(*ledger));
	struct entry *entries = calloc(section->count, sizeof(*entries));

	if (!ledger || !entries) {
		free(ledger);
		free(entries);
		return complain("out of memory");
	}
	ledger->section = section;
	ledger->entries = entries;
	ledger->beside_owner = beside_owner;
	fill(ledger, &worker->drive);
	worker->task = ledger;
	return 0;
}

static void note_spare_sections(const struct crew *crew, const struct sercos_params *params)
{
	for (unsigned int i = 0; i < sercos_params_count(params); i++) {
		const struct sercos_section *section = sercos_params_section(params, i);

		if (!crew_has(crew, section->address))
			remark("section %u of the file is passed over: its drive is not in use on the ring",
			       i + 1);
	}
}

int ledgers_open(struct crew *crew, const struct sercos_params *params,
		 const struct sercos_section *chosen, bool all)
{
	int status = 0;

	for_each_worker(worker, crew) {
		unsigned int address = worker->drive.address;
		const struct sercos_section *section =
			chosen ?: sercos_params_find(params, address);

		if (all && (!section || section->address != address))
			status = complain(
				"the file has no section for drive %s; name the drives one by one",
				worker_label(worker));
		else if (!section)
			status = complain(
				"the file has %u sections, and does not tell which is for drive %s; see 'sercos params', and give --section",
				sercos_params_count(params), worker_label(worker));
		else
			status = open_ledger(worker, section, crew->beside_owner) ?: status;
	}
	if (!status && all)
		note_spare_sections(crew, params);
	return status;
}

void ledgers_close(struct crew *crew)
{
	for_each_worker(worker, crew) {
		struct ledger *ledger = worker->task;

		if (!ledger)
			continue;
		for_each_entry(entry, ledger) {
			free(entry->reason);
			sercos_value_free(entry->wanted);
			sercos_value_free(entry->found);
			sercos_value_free(entry->before);
		}
		free(ledger->entries);
		free(ledger->identity);
		free(ledger->firmware);
		free(ledger);
	}
	free(crew->workers);
}

int ledger_identify(struct worker *worker)
{
	struct ledger *ledger = worker->task;
	int ret = worker_read_text(worker, IDN_IDENTITY, SERCOS_ELEMENT_DATA, &ledger->identity);

	ret = ret ?: worker_read_text(worker, IDN_FIRMWARE, SERCOS_ELEMENT_DATA, &ledger->firmware);
	return ret ?: worker_read_attribute(worker, IDN_SAVE, &ledger->save_attribute);
}

/* Whether the file says that it is from another type of drive. */
bool ledger_is_foreign(const struct ledger *ledger)
{
	return *ledger->section->identity &&
	       strcasecmp(ledger->section->identity, ledger->identity) != 0;
}

size_t ledger_count(const struct ledger *ledger, enum outcome outcome)
{
	size_t count = 0;

	for_each_entry(entry, ledger)
		count += entry->outcome == outcome;
	return count;
}

/* Without what makers and code pages spell in several ways. */
static const char *plain_unit(const char *unit, char *plain)
{
	static const char *const spellings[][2] = {
		{ "µ", "u" }, { "μ", "u" }, { "²", "2" }, { "³", "3" },	      { "°", "deg" },
		{ "^", "" },  { " ", "" },  { "|", "/" }, { "1/min", "rpm" },
	};
	char *end = plain;

	while (*unit && end < plain + UNIT_SIZE - sizeof("deg")) {
		size_t i = 0;

		while (i < ARRAY_SIZE(spellings) &&
		       strncmp(unit, spellings[i][0], strlen(spellings[i][0])) != 0)
			i++;
		if (i < ARRAY_SIZE(spellings)) {
			end = stpcpy(end, spellings[i][1]);
			unit += strlen(spellings[i][0]);
		} else if (*unit & 0x80) {
			*end++ = '?';
			while ((*++unit & 0xc0) == 0x80)
				;
		} else {
			*end++ = (char)tolower(*unit++);
		}
	}
	*end = 0;
	return plain;
}

/* The same number in another unit is another value. */
static int check_unit(struct worker *worker, struct entry *entry)
{
	char *unit, ours[UNIT_SIZE], theirs[UNIT_SIZE];
	int ret;

	if (!*entry->param->unit)
		return 0;
	ret = worker_read_text(worker, entry->param->idn, SERCOS_ELEMENT_UNIT, &unit);
	if (!ret && *unit &&
	    strcmp(plain_unit(unit, theirs), plain_unit(entry->param->unit, ours)) != 0) {
		entry_settle(entry, OUTCOME_REFUSED, "the file has it in %s, but the drive in %s",
			     entry->param->unit, unit);
		entry->out_of_scale = true;
	}
	free(unit);
	return ret;
}

static void compare(struct entry *entry)
{
	struct sercos_error error;

	if (sercos_param_convert(entry->param, entry->attribute, &entry->wanted, &error)) {
		entry_settle(entry, OUTCOME_REFUSED, "%s", error.message);
		entry->out_of_scale = true;
	} else if (entry->found && same_value(entry->found, entry->wanted)) {
		entry->outcome = entry->written ? OUTCOME_WRITTEN : OUTCOME_EQUAL;
	} else if (!entry->found && entry->written) {
		entry_settle(entry, OUTCOME_WRITTEN, "the drive refuses to read it back");
	}
}

/* Whether only the MDT can set the IDN at present. */
static bool is_left_to_mdt(const struct worker *worker, const struct entry *entry)
{
	const uint32_t only_cp4 = SERCOS_ATTRIBUTE_PROTECTED_CP2 | SERCOS_ATTRIBUTE_PROTECTED_CP3;
	const struct ledger *ledger = worker->task;

	return is_cyclic_command(worker, entry->param->idn) &&
	       (ledger->beside_owner || (entry->attribute & only_cp4) == only_cp4);
}

static int judge(struct worker *worker, struct entry *entry)
{
	/* Without an attribute, the last access was the one for it. */
	int code = entry->attribute ? 0 : sercos_error_code(&worker->error), ret = 0;

	if (code && code != ERROR_NO_IDN)
		entry_settle(entry, OUTCOME_REFUSED,
			     "the drive refuses to read it: %s (error 0x%04X)",
			     sercos_code_text(code), code);
	else if (!entry->attribute)
		entry_settle(entry, OUTCOME_REFUSED, "the drive has no such IDN");
	else if (entry->attribute & SERCOS_ATTRIBUTE_COMMAND)
		entry_settle(entry, OUTCOME_SKIPPED, "it is a procedure command");
	else if ((entry->attribute & SERCOS_ATTRIBUTE_READ_ONLY) == SERCOS_ATTRIBUTE_READ_ONLY)
		entry_settle(entry, OUTCOME_SKIPPED, "it is read-only");
	else if (is_left_to_mdt(worker, entry))
		entry_settle(entry, OUTCOME_SKIPPED, "the application sends it in every cycle");
	else
		ret = check_unit(worker, entry);
	if (!ret && entry->outcome == OUTCOME_PENDING)
		compare(entry);
	return ret;
}

/* Reads all anew, as an earlier write may have changed the value, its unit and its attribute. */
int entry_examine(struct worker *worker, struct entry *entry)
{
	struct entry fresh = { .param = entry->param,
			       .before = entry->before,
			       .written = entry->written,
			       .unsaved = entry->unsaved };
	int ret = worker_read_setting(worker, entry->param->idn, &fresh.found);

	if (fresh.found)
		fresh.attribute = sercos_value_attribute(fresh.found);
	else if (!ret)
		ret = worker_read_attribute(worker, entry->param->idn, &fresh.attribute);
	ret = ret ?: judge(worker, &fresh);

	/* What was known stays so, if the drive no longer answers. */
	if (!ret) {
		struct entry old = *entry;

		*entry = fresh;
		fresh = old;
	}
	free(fresh.reason);
	sercos_value_free(fresh.wanted);
	sercos_value_free(fresh.found);
	return ret;
}

int ledger_survey(struct worker *worker)
{
	struct ledger *ledger = worker->task;
	int ret = 0;

	worker->total = ledger->section->count;
	for_each_entry(entry, ledger) {
		ret = ret ?: worker_step(worker);
		if (!ret && entry->outcome != OUTCOME_SKIPPED)
			ret = entry_examine(worker, entry);
	}
	return ret;
}
