/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Text from files and from drives.
 */
#ifndef LIBSERCOS_TEXT_H
#define LIBSERCOS_TEXT_H

#include <stddef.h>

#include <sercos/error.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Bytes in the largest text file that the library reads. */
#define SERCOS_MAX_FILE (4 << 20)

/**
 * sercos_text_decode() - turn the contents of a text file into UTF-8 with LF line ends
 * @data: UTF-8 or UTF-16, with or without a byte order mark, Windows-1252 or CP850
 * @size: of @data; at most SERCOS_MAX_FILE
 * @text: receives a string for free()
 * @error: receives a failure
 *
 * Return: 0, -EFBIG, -EILSEQ if @data is no text, or -ENOMEM.
 */
int sercos_text_decode(const void *data, size_t size, char **text, struct sercos_error *error);

/**
 * sercos_text_load() - read a text file and decode it as sercos_text_decode() does
 * @path: the file, or "-" for standard input
 * @text: receives a string for free()
 * @error: receives a failure
 *
 * Return: 0 or a negative errno.
 */
int sercos_text_load(const char *path, char **text, struct sercos_error *error);

/**
 * sercos_text_escape() - make text of unknown origin safe to show
 * @data: UTF-8; other bytes are taken as Latin-1
 * @size: of @data
 * @text: receives valid UTF-8 in which control characters are spelled out in hexadecimal
 * @room: of @text; 4 * @size + 1 is always enough
 *
 * Return: the length of the whole result, as for snprintf().
 */
size_t sercos_text_escape(const void *data, size_t size, char *text, size_t room);

/**
 * sercos_text_name_idns() - put its name beside each standard IDN in a sentence
 * @text: such as "see S-0-0103", which becomes "see S-0-0103 (modulo value)". An IDN in quotes,
 *	or one that has a name beside it, stays as it is.
 * @room: of @text; a name that does not fit is left out
 */
void sercos_text_name_idns(char *text, size_t room);

#ifdef __cplusplus
}
#endif

#endif /* LIBSERCOS_TEXT_H */
