// SPDX-License-Identifier: GPL-2.0
/*
 * Bus-master DMA, into the guest's memory as QEMU shares it.
 */
#include <stdatomic.h>
#include <sys/mman.h>

#include "function.h"

/**
 * memory_map() - replace the map of the guest's memory
 * @function: the function
 * @wanted: address and size of each region
 * @offsets: where each lies in its file
 * @fds: the files
 * @count: at most %MEMORY_REGIONS
 *
 * Return: whether all could be mapped; if not, errno says why.
 */
bool memory_map(struct function *function, const struct region *wanted, const u64 *offsets,
		const int *fds, unsigned int count)
{
	for (unsigned int i = 0; i < MEMORY_REGIONS; i++) {
		struct region *region = &function->regions[i];
		void *memory;

		if (region->memory)
			munmap(region->memory, region->size);
		*region = (struct region){};
		if (i >= count)
			continue;
		memory = mmap(NULL, wanted[i].size, PROT_READ | PROT_WRITE, MAP_SHARED, fds[i],
			      (off_t)offsets[i]);
		if (memory == MAP_FAILED)
			return false;
		*region = (struct region){ wanted[i].address, wanted[i].size, memory };
	}
	return true;
}

static u8 *locate(const struct function *function, u64 address, size_t size)
{
	for (unsigned int i = 0; i < MEMORY_REGIONS && config_is_master(function); i++) {
		const struct region *region = &function->regions[i];
		u64 offset = address - region->address;

		if (offset < region->size && size <= region->size - offset)
			return region->memory + offset;
	}
	return NULL;
}

/**
 * memory_read() - the model's dma_read()
 * @context: the function
 * @address: on the bus
 * @to: receives the data
 * @size: in bytes
 *
 * Return: whether the access was made.
 */
bool memory_read(void *context, u64 address, void *to, size_t size)
{
	const u8 *from = locate(context, address, size);

	if (from)
		memcpy(to, from, size);
	return from;
}

/**
 * memory_write() - the model's dma_write()
 * @context: the function
 * @address: on the bus
 * @from: the data
 * @size: in bytes
 *
 * Return: whether the access was made.
 */
bool memory_write(void *context, u64 address, const void *from, size_t size)
{
	u8 *to = locate(context, address, size);

	/* The guest runs meanwhile, and relies on the order of BEGIN, the data and END. */
	atomic_thread_fence(memory_order_seq_cst);
	if (to)
		memcpy(to, from, size);
	return to;
}
