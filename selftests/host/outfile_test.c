// SPDX-License-Identifier: GPL-2.0
/*
 * A file is replaced whole or not at all.
 */
#include <dirent.h>
#include <fnmatch.h>
#include <signal.h>
#include <sys/resource.h>

#include "../../tools/sercos/outfile.c" /* NOLINT(bugprone-suspicious-include) */
#include "complaint.h"
#include "kselftest_harness.h"

/* In a new directory, "old" holds "good". */
static void begin_in(const char *directory)
{
	FILE *file = mkdir(directory, 0777) || chdir(directory) ? NULL : fopen("old", "w");

	if (!file)
		abort();
	fputs("good", file);
	fclose(file);
}

/* Each file with its contents. */
static const char *files(void)
{
	static char text[256];
	struct dirent **entries;
	int count = scandir(".", &entries, NULL, alphasort);
	char *end = text;

	for (int i = 0; i < count; i++) {
		FILE *file = *entries[i]->d_name == '.' ? NULL : fopen(entries[i]->d_name, "r");

		if (file) {
			end += sprintf(end, " %.20s=", entries[i]->d_name);
			end += fread(end, 1, 20, file);
			fclose(file);
		}
		free(entries[i]);
	}
	free(entries);
	*end = 0;
	return text;
}

static int replace(const char *name, const char *text)
{
	struct outfile file;

	if (outfile_open(&file, name))
		return EXIT_FAILURE;
	fputs(text, file.stream);
	return outfile_commit(&file);
}

TEST(a_file_stays_until_the_commit)
{
	struct outfile file;

	begin_in("discard");
	ASSERT_EQ(0, outfile_open(&file, "old"));
	fputs("half", file.stream);
	fflush(file.stream);
	EXPECT_EQ(0, strncmp(" old=good old.", files(), 14));
	outfile_discard(&file);
	EXPECT_STREQ(" old=good", files());
}

TEST(a_failed_write_leaves_the_old_file)
{
	struct rlimit usual, tight;
	int status;

	begin_in("full");
	getrlimit(RLIMIT_FSIZE, &usual);
	tight = (struct rlimit){ 6, usual.rlim_max };
	signal(SIGXFSZ, SIG_IGN);
	setrlimit(RLIMIT_FSIZE, &tight);
	status = replace("old", "more than fits");
	setrlimit(RLIMIT_FSIZE, &usual);

	EXPECT_EQ(EXIT_FAILURE, status);
	EXPECT_STREQ("cannot write old: File too large", complaint);
	EXPECT_STREQ(" old=good", files());
}

TEST(a_link_and_the_rights_stay)
{
	struct stat status;

	begin_in("link");
	ASSERT_EQ(0, chmod("old", 0640) || symlink("old", "latest"));
	ASSERT_EQ(0, replace("latest", "new"));
	EXPECT_STREQ(" latest=new old=new", files());
	ASSERT_EQ(0, lstat("latest", &status));
	EXPECT_TRUE(S_ISLNK(status.st_mode));
	ASSERT_EQ(0, stat("old", &status));
	EXPECT_EQ(0640, status.st_mode & 0777);
}

TEST(a_link_to_a_new_file_stays)
{
	begin_in("dangling");
	ASSERT_EQ(0, symlink("../dangling/new", "latest") || symlink("unmounted/new", "stick"));
	ASSERT_EQ(0, replace("latest", "new"));
	EXPECT_EQ(EXIT_FAILURE, replace("stick", "new"));
	EXPECT_STREQ(" latest=new new=new old=good", files());
}

static bool is_number(const char *start, size_t size)
{
	return strspn(start, "0123456789") == size;
}

TEST(a_file_that_comes_meanwhile_is_spared_and_so_is_the_output)
{
	const struct outfile_kind numbers = { "number", is_number };
	struct outfile file;

	begin_in("meanwhile");
	ASSERT_EQ(0, outfile_open_kind(&file, "out", &numbers, false));
	fputs("1", file.stream);
	ASSERT_EQ(0, rename("old", "out"));
	EXPECT_EQ(EXIT_FAILURE, outfile_commit(&file));
	EXPECT_EQ(0, fnmatch(" out=good out.*=1", files(), 0));
	EXPECT_EQ(0, fnmatch("the new contents of out are left in */out.*", complaint, 0));
}

TEST(no_kept_file_replaces_another)
{
	struct outfile file;

	begin_in("kept");
	for (int round = 1; round <= 3; round++) {
		ASSERT_EQ(0, outfile_open(&file, "old"));
		fprintf(file.stream, "%d", round);
		file.incomplete = true;
		ASSERT_EQ(0, outfile_commit(&file));
	}
	EXPECT_STREQ(" old=3 old.~1~=good old.~2~=1 old~=2", files());
}

TEST(what_is_no_file_is_not_replaced)
{
	char text[8] = "";
	int reader;

	begin_in("pipe");
	EXPECT_EQ(EXIT_FAILURE, replace(".", "new"));
	EXPECT_STREQ("cannot write .: Is a directory", complaint);
	EXPECT_EQ(EXIT_FAILURE, replace("missing/new", "new"));

	ASSERT_EQ(0, mkfifo("pipe", 0600));
	reader = open("pipe", O_RDONLY | O_NONBLOCK);
	ASSERT_EQ(0, replace("pipe", "new"));
	EXPECT_EQ(3, read(reader, text, sizeof(text) - 1));
	close(reader);
}

TEST_HARNESS_MAIN
