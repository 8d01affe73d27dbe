// SPDX-License-Identifier: GPL-2.0
/*
 * Which file a backup may replace. That of a drive which is out for repair is the one that will
 * be needed.
 */
#include <strings.h>

#include "backup.h"

#define WAY_OUT "choose another name, or give --force"

/* A name is unknown after a scan, and the file has '?' or '/' for what it cannot hold. */
static bool may_be_same_name(const char *in_file, const char *name)
{
	return !*in_file || !*name || strpbrk(in_file, "?/") || !strcasecmp(in_file, name);
}

/* The drive's type is known only once it has been read. */
static bool is_renewed(const struct crew *crew, const struct sercos_section *section)
{
	for_each_worker(worker, crew) {
		const struct backup *backup = worker->task;

		if (worker->drive.address == section->address)
			return (section->flags & SERCOS_SECTION_BACKUP) &&
			       may_be_same_name(section->name, worker->drive.name) &&
			       (!backup->identity ||
				!strcasecmp(backup->identity, section->identity));
	}
	return false;
}

static enum fate judge_sections(const char *name, const struct sercos_params *old,
				const struct backup_scope *scope)
{
	enum fate fate = FATE_REPLACE;

	for (unsigned int i = 0; i < sercos_params_count(old); i++) {
		const struct sercos_section *section = sercos_params_section(old, i);
		bool is_own = section->flags & SERCOS_SECTION_BACKUP;
		bool is_meant = sercos_params_count(old) == 1 && !(scope->all && is_own);

		if (!is_meant && !(is_own && crew_has(scope->crew, section->address))) {
			complain(
				"%s also holds %s (section %u), whose backup would be lost; " WAY_OUT,
				name, is_own ? "another drive" : "a drive from another program",
				i + 1);
			return FATE_REFUSE;
		}
		if (!is_renewed(scope->crew, section))
			fate = FATE_KEEP;
	}
	return fate;
}

/* @context is a struct backup_scope. */
enum fate backup_judge(const char *name, const void *context)
{
	enum fate fate = FATE_REFUSE;
	struct sercos_params *old = NULL;
	struct sercos_error error;

	if (sercos_params_load(name, &old, &error))
		complain("%s. It may hold other drives, or something else; " WAY_OUT,
			 error.message);
	else if (sercos_params_format(old) != SERCOS_PARAMS_ASCII)
		complain("%s is a file of TwinCAT, not a backup; " WAY_OUT, name);
	else
		fate = judge_sections(name, old, context);
	sercos_params_free(old);
	return fate;
}
