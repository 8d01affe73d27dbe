// SPDX-License-Identifier: GPL-2.0
/*
 * Choosing the IDNs of a backup, and reading them.
 */
#include "backup.h"

#define IDN_ALL_IDNS  SERCOS_S(0, 17)
#define IDN_MOTOR     SERCOS_S(0, 141)
#define LAST_STANDARD 1023

/* @wanted has the enum source bits of each IDN. Returns 1 if the drive has the list. */
static int mark_list(struct worker *worker, uint16_t idn, uint8_t *wanted, enum source source)
{
	struct sercos_value *list;
	int ret = worker_read(worker, idn, SERCOS_ELEMENT_DATA, &list);

	for (size_t i = 0; list && i < sercos_value_count(list); i++) {
		uint64_t item = sercos_value_int(list, i);

		/* S-0-0000 fills unused places. */
		if (item && item < IDN_COUNT) {
			wanted[item] |= source;
			ret = 1;
		}
	}
	sercos_value_free(list);
	return ret;
}

static void mark_range(uint8_t *wanted, unsigned int first, unsigned int last)
{
	for (unsigned int idn = first; idn <= last; idn++)
		wanted[idn] |= SOURCE_PROBE;
}

static bool lists_product_idns(const uint8_t *wanted)
{
	for (unsigned int idn = SERCOS_P(0, 0); idn < IDN_COUNT; idn++)
		if (wanted[idn] & SOURCE_WRITABLE)
			return true;
	return false;
}

static int choose(struct worker *worker, struct backup *backup, uint8_t *wanted)
{
	bool automatic = backup->sources & SOURCE_AUTOMATIC;
	int has_list = 0, has_all = 0;

	if (automatic || (backup->sources & SOURCE_LIST))
		has_list = mark_list(worker, IDN_BACKUP_LIST, wanted, SOURCE_LIST);
	if (has_list >= 0 && (automatic || (backup->sources & SOURCE_WRITABLE)))
		has_all = mark_list(worker, IDN_ALL_IDNS, wanted, SOURCE_WRITABLE);
	if (has_list < 0 || has_all < 0)
		return MIN(has_list, has_all);

	if (automatic) {
		if (!has_list || !lists_product_idns(wanted))
			backup->sources |= SOURCE_PROBE;
		backup->sources &= SOURCE_PROBE;
		backup->sources |= (has_list ? SOURCE_LIST : 0) | (has_all ? SOURCE_WRITABLE : 0);
		if (!has_all)
			mark_range(wanted, SERCOS_S(0, 1), SERCOS_S(0, LAST_STANDARD));
	} else if (!has_list && !has_all && !(backup->sources & SOURCE_PROBE)) {
		return worker_fail(worker, -ENOENT, "it has no list in %s; leave --set out",
				   backup->sources & SOURCE_LIST ? "S-0-0192" : "S-0-0017");
	}
	if (backup->sources & SOURCE_PROBE)
		mark_range(wanted, SERCOS_P(0, 0), SERCOS_P(0, backup->last_probed));
	return 0;
}

static int read_elements(struct worker *worker, struct record *record, uint32_t attribute)
{
	uint16_t idn = record->idn;
	int ret = worker_read_setting(worker, idn, &record->value);

	if (!ret && !record->value)
		record->refusal = sercos_error_code(&worker->error);
	if (ret || !record->value)
		return ret;

	ret = worker_read_text(worker, idn, SERCOS_ELEMENT_NAME, &record->name);
	ret = ret ?: worker_read_text(worker, idn, SERCOS_ELEMENT_UNIT, &record->unit);
	if (ret || sercos_attribute_type(attribute) == SERCOS_TYPE_TEXT)
		return ret;
	return worker_read(worker, idn, SERCOS_ELEMENT_MINIMUM, &record->minimum) ?:
		       worker_read(worker, idn, SERCOS_ELEMENT_MAXIMUM, &record->maximum);
}

/* Appends a record at *@end, if the IDN belongs in the backup. */
static int read_record(struct worker *worker, uint16_t idn, unsigned int sources,
		       struct record ***end)
{
	struct backup *backup = worker->task;
	struct record *record;
	uint32_t attribute;
	int ret = worker_step(worker) ?: worker_read_attribute(worker, idn, &attribute);

	if (ret)
		return ret;
	if ((attribute & SERCOS_ATTRIBUTE_COMMAND) || (!attribute && sources == SOURCE_PROBE) ||
	    ((attribute & SERCOS_ATTRIBUTE_READ_ONLY) == SERCOS_ATTRIBUTE_READ_ONLY &&
	     !(sources & SOURCE_LIST)))
		return 0;

	record = calloc(1, sizeof(*record));
	if (!record)
		return worker_fail(worker, -ENOMEM, "out of memory");
	record->idn = idn;
	**end = record;
	*end = &record->next;

	ret = read_elements(worker, record, attribute);
	backup->count += !!record->value;
	return ret;
}

static int read_records(struct worker *worker, struct backup *backup, uint8_t *wanted)
{
	struct record **end = &backup->records;
	int ret = 0;

	wanted[IDN_IDENTITY] = 0;
	for (unsigned int idn = 0; idn < IDN_COUNT; idn++)
		worker->total += !!wanted[idn];
	for (unsigned int idn = 0; !ret && idn < IDN_COUNT; idn++)
		if (wanted[idn])
			ret = read_record(worker, idn, wanted[idn], &end);
	if (!ret && !backup->count)
		return worker_fail(worker, -ENOENT, "it gives no parameter to back up");

	/* Last, so that a reader can tell if the file was cut short. */
	if (ret || !*backup->identity)
		return ret;
	worker->total++;
	return read_record(worker, IDN_IDENTITY, SOURCE_LIST, &end);
}

int backup_read(struct worker *worker)
{
	const enum sercos_element data = SERCOS_ELEMENT_DATA;
	struct backup *backup = worker->task;
	uint8_t *wanted = calloc(IDN_COUNT, 1);
	int ret;

	if (!wanted)
		return worker_fail(worker, -ENOMEM, "out of memory");
	ret = worker_read_text(worker, IDN_IDENTITY, data, &backup->identity);
	ret = ret ?: worker_read_text(worker, IDN_FIRMWARE, data, &backup->firmware);
	ret = ret ?: worker_read_text(worker, IDN_MOTOR, data, &backup->motor);
	ret = ret ?: choose(worker, backup, wanted);
	ret = ret ?: read_records(worker, backup, wanted);
	free(wanted);
	return ret;
}

void backup_release(struct backup *backup)
{
	for (struct record *record = backup->records, *next; record; record = next) {
		next = record->next;
		free(record->name);
		free(record->unit);
		sercos_value_free(record->minimum);
		sercos_value_free(record->maximum);
		sercos_value_free(record->value);
		free(record);
	}
	free(backup->firmware);
	free(backup->identity);
	free(backup->motor);
}
