// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * The service channel: elements of IDNs, procedure commands, and resetting a drive.
 */
#include <inttypes.h>

#include <sercos/idn.h>
#include <sercos/service.h>

#include "failure.h"
#include "ring.h"
#include "value.h"

#define ATTRIBUTE_SIZE_BITS  0x00070000U
#define ATTRIBUTE_SCALE_BITS 0x0f00ffffU
#define MAX_TIMEOUT_MS	     86400000

/* Leaves nothing to release if it fails. */
static int begin(struct sercos_ring *ring, struct message *message, int command,
		 unsigned int address, size_t room, struct sercos_error *error)
{
	if (sercos_check_address(address, error))
		return -EINVAL;
	sercos_request_begin(ring, message, command, room);
	put_u8(message, SERCOS_A_ADDRESS, address);
	return 0;
}

static int check_element(enum sercos_element element, struct sercos_error *error)
{
	if (element < SERCOS_ELEMENT_STATUS || element > SERCOS_ELEMENT_DATA)
		return fail_invalid(error, "an IDN has the elements 1 to 7, not %d", element);
	return 0;
}

static void put_element(struct message *message, uint16_t idn, enum sercos_element element,
			uint32_t attribute)
{
	put_u16(message, SERCOS_A_IDN, idn);
	put_u8(message, SERCOS_A_ELEMENT, element);
	if (attribute)
		put_u32(message, SERCOS_A_ATTRIBUTE, attribute);
}

/* The attribute that describes @size bytes of an element. */
static uint32_t describe(enum sercos_element element, uint32_t attribute, size_t size)
{
	switch (element) {
	case SERCOS_ELEMENT_STATUS:
		return ATTRIBUTE_OF(ATTR_BINARY, 1);
	case SERCOS_ELEMENT_NAME:
	case SERCOS_ELEMENT_UNIT:
		return ATTRIBUTE_OF(ATTR_TEXT, 4);
	case SERCOS_ELEMENT_ATTRIBUTE:
		return ATTRIBUTE_OF(ATTR_HEX, 2);
	case SERCOS_ELEMENT_MINIMUM:
	case SERCOS_ELEMENT_MAXIMUM:
		/* The limit of a list is one item. */
		if (size == 2 || size == 4 || size == 8)
			return (attribute & ~ATTRIBUTE_SIZE_BITS) | __builtin_ctz(size) << 16;
		return attribute;
	default:
		return attribute;
	}
}

static int take_value(struct sercos_request *request, struct nlmsghdr *header)
{
	uint32_t attribute =
		sercos_nl_uint(nlmsg_find_attr(header, GENL_HDRLEN, SERCOS_A_ATTRIBUTE));
	struct sercos_value *value;
	struct nlattr *attr;
	size_t size = 0;
	int left;

	nlmsg_for_each_attr(attr, header, GENL_HDRLEN, left)
		size += nla_type(attr) == SERCOS_A_DATA ? nla_len(attr) : 0;
	value = sercos_value_alloc(describe(request->element, attribute, size), size);
	if (!value)
		return -ENOMEM;

	size = 0;
	nlmsg_for_each_attr(attr, header, GENL_HDRLEN, left) {
		if (nla_type(attr) == SERCOS_A_DATA) {
			memcpy(value->data + size, nla_data(attr), nla_len(attr));
			size += nla_len(attr);
		} else if (nla_type(attr) == SERCOS_A_MAX_LENGTH) {
			value->max_size = sercos_nl_uint(attr);
		}
	}
	sercos_value_free(request->value);
	request->value = value;
	return 0;
}

int sercos_read_async(struct sercos_ring *ring, unsigned int address, uint16_t idn,
		      enum sercos_element element, uint32_t attribute,
		      struct sercos_request **request, struct sercos_error *error)
{
	struct message message;
	int ret;

	if (check_element(element, error) ||
	    begin(ring, &message, SERCOS_CMD_IDN_READ, address, 0, error))
		return -EINVAL;
	put_element(&message, idn, element, attribute);
	ret = sercos_request_send(ring, &message, take_value, request, error);
	if (!ret)
		(*request)->element = element;
	return ret;
}

int sercos_read(struct sercos_ring *ring, unsigned int address, uint16_t idn,
		enum sercos_element element, struct sercos_value **value,
		struct sercos_error *error)
{
	struct sercos_request *request;
	int ret = sercos_read_async(ring, address, idn, element, 0, &request, error);

	if (ret)
		return ret;
	ret = sercos_request_wait(request, -1, error);
	if (!ret && !request->value)
		ret = fail(error, -EPROTO, "the kernel sent no reply");
	if (!ret) {
		*value = request->value;
		request->value = NULL;
	}
	sercos_request_free(request);
	return ret;
}

static int check_integer(uint32_t attribute, unsigned int address, uint16_t idn,
			 struct sercos_error *error)
{
	if (!attr_is_list(attribute) && attr_type(attribute) != ATTR_TEXT &&
	    attr_type(attribute) != ATTR_FLOAT)
		return 0;
	sercos_error_set(error, -EINVAL,
			 "the IDN is a list, text or floating-point number, no integer");
	sercos_error_name_idn(error, address, idn);
	return -EINVAL;
}

static int read_integer(struct sercos_ring *ring, unsigned int address, uint16_t idn,
			enum sercos_element element, int64_t *counts, struct sercos_error *error)
{
	struct sercos_value *value;
	int ret = sercos_read(ring, address, idn, element, &value, error);

	if (ret)
		return ret;
	ret = check_integer(value->attribute, address, idn, error);
	if (!ret)
		*counts = sercos_value_int(value, 0);
	sercos_value_free(value);
	return ret;
}

int sercos_read_int(struct sercos_ring *ring, unsigned int address, uint16_t idn, int64_t *counts,
		    struct sercos_error *error)
{
	return read_integer(ring, address, idn, SERCOS_ELEMENT_DATA, counts, error);
}

int sercos_write_async(struct sercos_ring *ring, unsigned int address, uint16_t idn,
		       enum sercos_element element, uint32_t attribute, const void *data,
		       size_t size, struct sercos_request **request, struct sercos_error *error)
{
	struct message message;

	if (size > SERCOS_MAX_DATA)
		return fail_invalid(error, "the value has %zu bytes; the limit is %d", size,
				    SERCOS_MAX_DATA);
	if (check_element(element, error) ||
	    begin(ring, &message, SERCOS_CMD_IDN_WRITE, address, size, error))
		return -EINVAL;

	put_element(&message, idn, element, attribute);
	for (size_t done = 0; done < size; done += SERCOS_MAX_CHUNK)
		sercos_nl_put(&message, SERCOS_A_DATA, (const char *)data + done,
			      size - done < SERCOS_MAX_CHUNK ? size - done : SERCOS_MAX_CHUNK);
	return sercos_request_send(ring, &message, NULL, request, error);
}

int sercos_write(struct sercos_ring *ring, unsigned int address, uint16_t idn,
		 enum sercos_element element, const void *data, size_t size,
		 struct sercos_error *error)
{
	struct sercos_request *request;
	int ret = sercos_write_async(ring, address, idn, element, 0, data, size, &request, error);

	return ret ? ret : sercos_request_finish(request, error);
}

/* With @in_counts, @text is one integer that factor and decimal places do not apply to. */
static int write_parsed(struct sercos_ring *ring, unsigned int address, uint16_t idn,
			const char *text, bool in_counts, struct sercos_error *error)
{
	struct sercos_request *request;
	struct sercos_value *value;
	int64_t attribute;
	int ret;

	ret = read_integer(ring, address, idn, SERCOS_ELEMENT_ATTRIBUTE, &attribute, error);
	if (!ret && in_counts)
		ret = check_integer(attribute, address, idn, error);
	if (ret)
		return ret;

	ret = sercos_value_parse(in_counts ? attribute & ~ATTRIBUTE_SCALE_BITS : attribute, text,
				 &value, error);
	if (ret) {
		sercos_error_name_idn(error, address, idn);
		return sercos_explain(ring, ret, error);
	}
	ret = sercos_write_async(ring, address, idn, SERCOS_ELEMENT_DATA, attribute, value->data,
				 value->size, &request, error);
	sercos_value_free(value);
	return ret ? ret : sercos_request_finish(request, error);
}

int sercos_write_int(struct sercos_ring *ring, unsigned int address, uint16_t idn, int64_t counts,
		     struct sercos_error *error)
{
	char text[SERCOS_ITEM_SIZE];

	snprintf(text, sizeof(text), "%" PRId64, counts);
	return write_parsed(ring, address, idn, text, true, error);
}

int sercos_write_text(struct sercos_ring *ring, unsigned int address, uint16_t idn,
		      const char *text, struct sercos_error *error)
{
	return write_parsed(ring, address, idn, text, false, error);
}

static int take_data_status(struct sercos_request *request, struct nlmsghdr *header)
{
	request->data_status =
		sercos_nl_uint(nlmsg_find_attr(header, GENL_HDRLEN, SERCOS_A_DATA_STATUS));
	return 0;
}

int sercos_exec_async(struct sercos_ring *ring, unsigned int address, uint16_t idn,
		      enum sercos_action action, unsigned int timeout_ms,
		      struct sercos_request **request, struct sercos_error *error)
{
	struct message message;

	if (timeout_ms > MAX_TIMEOUT_MS)
		return fail_invalid(error, "a command cannot be awaited for longer than a day");
	if (begin(ring, &message, SERCOS_CMD_IDN_EXEC, address, 0, error))
		return -EINVAL;
	put_u16(&message, SERCOS_A_IDN, idn);
	put_u32(&message, SERCOS_A_ACTION, action);
	if (timeout_ms)
		put_u32(&message, SERCOS_A_TIMEOUT, timeout_ms);
	return sercos_request_send(ring, &message, take_data_status, request, error);
}

int sercos_exec(struct sercos_ring *ring, unsigned int address, uint16_t idn,
		enum sercos_action action, unsigned int timeout_ms, struct sercos_error *error)
{
	struct sercos_request *request;
	int ret = sercos_exec_async(ring, address, idn, action, timeout_ms, &request, error);

	if (ret)
		return ret;
	ret = sercos_request_wait(request, -1, error);
	if (!ret)
		ret = (int)request->data_status;
	sercos_request_free(request);
	return sercos_explain(ring, ret, error);
}

int sercos_exec_status(struct sercos_ring *ring, unsigned int address, uint16_t idn,
		       struct sercos_error *error)
{
	int64_t status;
	int ret = read_integer(ring, address, idn, SERCOS_ELEMENT_STATUS, &status, error);

	return ret ? ret : (int)status;
}

int sercos_reset_async(struct sercos_ring *ring, unsigned int address,
		       struct sercos_request **request, struct sercos_error *error)
{
	struct message message;

	if (begin(ring, &message, SERCOS_CMD_DRIVE_RESET, address, 0, error))
		return -EINVAL;
	return sercos_request_send(ring, &message, NULL, request, error);
}

int sercos_reset(struct sercos_ring *ring, unsigned int address, struct sercos_error *error)
{
	struct sercos_ring_status before;
	struct sercos_request *request;
	int ret = sercos_get_status(ring, &before, error);

	if (!ret)
		ret = sercos_reset_async(ring, address, &request, error);
	if (!ret)
		ret = sercos_request_finish(request, error);
	return ret == -ENETRESET ? sercos_set_phase(ring, before.phase, error) : ret;
}
