// SPDX-License-Identifier: GPL-2.0
#include "word.h"

static bool is_space(char c)
{
	return c == ' ' || (c >= '\t' && c <= '\r');
}

static int lower(char c)
{
	return c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c;
}

/**
 * model_next_word() - take the next word that white space sets off
 * @text: moved past the word
 *
 * Return: the word; empty at the end of the text.
 */
struct model_word model_next_word(const char **text)
{
	struct model_word word = { *text, 0 };

	while (is_space(*word.text))
		word.text++;
	while (word.text[word.length] && !is_space(word.text[word.length]))
		word.length++;
	*text = word.text + word.length;
	return word;
}

/**
 * model_word_split() - cut a word at the first separator
 * @rest: the word; left with what follows the separator
 * @separator: where to cut
 * @head: receives what precedes the separator, or all of the word
 *
 * Return: whether there was a separator.
 */
bool model_word_split(struct model_word *rest, char separator, struct model_word *head)
{
	int length = 0;
	bool found;

	while (length < rest->length && rest->text[length] != separator)
		length++;
	found = length < rest->length;
	head->text = rest->text;
	head->length = length;
	rest->text += length + found;
	rest->length -= length + found;
	return found;
}

/**
 * model_word_is() - compare, whatever the letter case
 * @word: from the user
 * @name: in lower case
 *
 * Return: whether they are the same.
 */
bool model_word_is(struct model_word word, const char *name)
{
	for (int i = 0; i < word.length; i++)
		if (lower(word.text[i]) != name[i])
			return false;
	return !name[word.length];
}

/**
 * model_word_number() - read a whole number, decimal or with 0x hexadecimal
 * @word: the digits, after an optional minus sign
 * @least: the smallest value allowed
 * @most: the largest, below 2^40
 * @number: receives the value
 *
 * Return: whether @word is such a number.
 */
bool model_word_number(struct model_word word, s64 least, s64 most, s64 *number)
{
	bool negative = word.length && word.text[0] == '-';
	int i = negative, base = 10;
	s64 value = 0;

	if (word.length > i + 2 && word.text[i] == '0' && lower(word.text[i + 1]) == 'x') {
		base = 16;
		i += 2;
	}
	if (i == word.length)
		return false;
	for (; i < word.length; i++) {
		int c = lower(word.text[i]);

		if (c >= '0' && c <= '9')
			value = value * base + c - '0';
		else if (base == 16 && c >= 'a' && c <= 'f')
			value = value * base + c - 'a' + 10;
		else
			return false;
		if (value >> 40)
			return false;
	}
	*number = negative ? -value : value;
	return *number >= least && *number <= most;
}
