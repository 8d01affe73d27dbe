// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * The one step that turns a text file, however it was saved, into UTF-8 with LF line ends.
 */
#include <fcntl.h>
#include <iconv.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <sercos/text.h>

#include "failure.h"
#include "utf8.h"

#define BYTE_ORDER_MARK	 "\xef\xbb\xbf"
#define NO_BREAK_SPACE	 "\xc2\xa0"
#define END_OF_FILE_MARK 0x1a

static bool begins(const void *data, size_t size, const char *mark, size_t length)
{
	return size >= length && !memcmp(data, mark, length);
}

/* A stray byte must get UTF-8 refused, not read as a code page, which garbles all the rest. */
static bool is_mostly_utf8(const uint8_t *bytes, size_t size)
{
	size_t valid = 0, invalid = 0;
	uint32_t code;

	for (size_t at = 0; at < size;) {
		size_t used = utf8_next(bytes + at, size - at, &code);

		valid += used > 1;
		invalid += !used;
		at += used ? used : 1;
	}
	return valid >= invalid;
}

static size_t count_lines(const char *text)
{
	size_t count = 1;

	for (; *text; text++)
		count += *text == '\n' || (*text == '\r' && text[1] != '\n');
	return count;
}

/* Without a mark, UTF-16 shows by the zero half of its ASCII characters. */
static const char *unicode_encoding(const uint8_t *bytes, size_t size)
{
	size_t zeros[2] = { 0, 0 };

	if (begins(bytes, size, "\xff\xfe\0\0", 4))
		return "UTF-32LE";
	if (begins(bytes, size, "\0\0\xfe\xff", 4))
		return "UTF-32BE";
	if (begins(bytes, size, "\xff\xfe", 2))
		return "UTF-16LE";
	if (begins(bytes, size, "\xfe\xff", 2))
		return "UTF-16BE";

	for (size_t i = 0; i < size; i++)
		zeros[i % 2] += !bytes[i];
	if (zeros[0] + zeros[1] > size / 8)
		return zeros[1] > zeros[0] ? "UTF-16LE" : "UTF-16BE";
	return begins(bytes, size, BYTE_ORDER_MARK, 3) || is_mostly_utf8(bytes, size) ? "UTF-8" :
											NULL;
}

static int convert(const char *encoding, const void *data, size_t size, char **text,
		   struct sercos_error *error)
{
	size_t room = 3 * size, left = size;
	char *in = (char *)data, *start, *out;
	iconv_t converter = iconv_open("UTF-8", encoding);

	if ((intptr_t)converter == -1)
		return fail_errno(error, encoding);
	start = malloc(room + 1);
	out = start;
	if (start && size)
		iconv(converter, &in, &left, &out, &room);
	iconv_close(converter);
	if (!start)
		return fail_memory(error);

	*out = 0;
	if (left || start + strlen(start) != out) {
		sercos_error_set(
			error, -EILSEQ,
			"line %zu has a byte that is no %s text; save the file anew as UTF-8",
			count_lines(start), encoding);
		free(start);
		return -EILSEQ;
	}
	*text = start;
	return 0;
}

/* How many characters are ones that names, units and comments are likely to have. */
static size_t count_likely(const char *text)
{
	static const char likely[] = "äöüÄÖÜßéèêàâçñíóòùìÉ°µ²³±×€–“„\u00a0";
	size_t count = 0, size = strlen(text);

	for (size_t used; size; text += used, size -= used) {
		uint32_t code;

		used = utf8_next((const uint8_t *)text, size, &code);
		if (!used)
			break;
		count += used > 1 && memmem(likely, sizeof(likely), text, used);
	}
	return count;
}

/* Nothing marks a code page, so take the one whose reading makes more sense. */
static int convert_legacy(const void *data, size_t size, char **text, struct sercos_error *error)
{
	char *windows = NULL, *dos = NULL;
	int ret = convert("CP850", data, size, &dos, error);

	if (!dos)
		return ret;
	convert("CP1252", data, size, &windows, NULL);
	if (!windows) {
		*text = dos;
	} else if (count_likely(dos) > count_likely(windows)) {
		*text = dos;
		free(windows);
	} else {
		*text = windows;
		free(dos);
	}
	return 0;
}

static void normalise(char *text)
{
	const char *in = text;

	while (*in && !(*in == END_OF_FILE_MARK && !in[1])) {
		if (!strncmp(in, BYTE_ORDER_MARK, 3)) {
			in += 3;
		} else if (!strncmp(in, NO_BREAK_SPACE, 2)) {
			*text++ = ' ';
			in += 2;
		} else if (*in == '\r') {
			*text++ = '\n';
			in += in[1] == '\n' ? 2 : 1;
		} else {
			*text++ = *in++;
		}
	}
	*text = 0;
}

int sercos_text_decode(const void *data, size_t size, char **text, struct sercos_error *error)
{
	const char *encoding;
	int ret;

	if (size > SERCOS_MAX_FILE)
		return fail(error, -EFBIG, "the file is larger than the limit of %d MiB",
			    SERCOS_MAX_FILE >> 20);

	encoding = unicode_encoding(data, size);
	ret = encoding ? convert(encoding, data, size, text, error) :
			 convert_legacy(data, size, text, error);
	if (!ret)
		normalise(*text);
	return ret;
}

/* Stops one byte past the limit, so that an endless input is refused too. */
static int decode_stream(int fd, const char *name, char **text, struct sercos_error *error)
{
	char *data = malloc(SERCOS_MAX_FILE + 1);
	size_t size = 0;
	ssize_t got;
	int ret;

	if (!data)
		return fail_memory(error);
	do {
		got = read(fd, data + size, SERCOS_MAX_FILE + 1 - size);
		size += got > 0 ? got : 0;
	} while (got > 0 && size <= SERCOS_MAX_FILE);

	if (got < 0) {
		ret = fail_errno(error, name);
	} else {
		ret = sercos_text_decode(data, size, text, error);
		if (ret)
			sercos_error_locate(error, name, 0);
	}
	free(data);
	return ret;
}

int sercos_text_load(const char *path, char **text, struct sercos_error *error)
{
	int fd, ret;

	if (!strcmp(path, "-"))
		return decode_stream(STDIN_FILENO, "standard input", text, error);

	fd = open(path, O_RDONLY | O_CLOEXEC | O_NOCTTY);
	if (fd < 0)
		return fail_errno(error, path);
	ret = decode_stream(fd, path, text, error);
	close(fd);
	return ret;
}
