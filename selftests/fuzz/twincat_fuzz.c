// SPDX-License-Identifier: GPL-2.0
/*
 * Parameter files, from seeds and words that lead to a TwinCAT start-up list.
 */
#include "params_target.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	check_params(data, size);
	return 0;
}
