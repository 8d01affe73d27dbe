// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * Turn the failure that the kernel reports into a struct sercos_error.
 */
#include <string.h>

#include <sercos/text.h>

#include "failure.h"
#include "ring.h"

static void take_detail(struct failure *failure, const struct nlattr *attr)
{
	uint32_t value = sercos_nl_uint(attr);

	switch (nla_type(attr)) {
	case SERCOS_A_FAILURE_REASON:
		failure->reason = value;
		break;
	case SERCOS_A_FAILURE_ADDRESS:
		failure->address = value;
		break;
	case SERCOS_A_FAILURE_IDN:
		failure->idn = value;
		failure->has_idn = true;
		break;
	case SERCOS_A_FAILURE_CODE:
		failure->code = value;
		break;
	case SERCOS_A_FAILURE_DATA_STATUS:
		failure->data_status = value;
		break;
	case SERCOS_A_FAILURE_LINE:
		failure->line = value;
		break;
	case SERCOS_A_FAILURE_BAD_IDN:
		if (failure->bad_idn_count < MAX_BAD_IDNS)
			failure->bad_idn[failure->bad_idn_count++] = value;
		break;
	case SERCOS_A_FAILURE_DIAGNOSTIC:
		sercos_nl_text(attr, failure->diagnostic, sizeof(failure->diagnostic));
		break;
	case SERCOS_A_FAILURE_MISSING:
		if (failure->missing_count < SERCOS_MAX_DRIVES)
			failure->missing[failure->missing_count++] = value;
		break;
	case SERCOS_A_FAILURE_UNEXPECTED:
		if (failure->unexpected_count < SERCOS_MAX_DRIVES)
			failure->unexpected[failure->unexpected_count++] = value;
		break;
	case SERCOS_A_FAILURE_SHORTFALL:
		failure->shortfall = value;
		break;
	case SERCOS_A_FAILURE_SHORTEST_CYCLE:
		failure->shortest_cycle = value;
		break;
	default:
		break;
	}
}

/* Returns 1 if the reply is that of a failure, and keeps its details. */
int sercos_reply_failure(struct sercos_request *request, struct nlmsghdr *header)
{
	struct nlattr *nest = nlmsg_find_attr(header, GENL_HDRLEN, SERCOS_A_FAILURE), *attr;
	int left;

	if (!nest)
		return 0;
	nla_for_each_nested(attr, nest, left)
		take_detail(failure_of(&request->error), attr);
	return 1;
}

static const struct nlattr *find_sentence(struct nlmsghdr *header)
{
	/* Our sockets ask for acknowledgements without a copy of the request. */
	int offset = header->nlmsg_type == NLMSG_ERROR ? sizeof(struct nlmsgerr) : sizeof(int);

	if (!(header->nlmsg_flags & NLM_F_ACK_TLVS))
		return NULL;
	return nlmsg_find_attr(header, offset, NLMSGERR_ATTR_MSG);
}

/* Completes the request's error from the acknowledgement. */
void sercos_reply_error(struct sercos_request *request, struct nlmsghdr *header, int number)
{
	const struct nlattr *sentence = find_sentence(header);
	struct sercos_error *error = &request->error;
	struct failure details = *failure_of(error);

	if ((number == -EPERM || number == -EACCES) && request->ring->fd < 0 && !details.code) {
		sercos_ring_fail_access(request->ring, error);
		return;
	}

	if (sentence)
		sercos_error_set(error, number, "%.*s", nla_len(sentence),
				 (char *)nla_data(sentence));
	else
		sercos_fail_system(error, -number, "the kernel refused the request");
	if (details.reason)
		*failure_of(error) = details;
	if (details.code)
		sercos_error_append(error, " (%s)", sercos_code_text(details.code));
	if (details.line)
		sercos_error_locate(error, request->origin, details.line);
}
