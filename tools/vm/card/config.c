// SPDX-License-Identifier: GPL-2.0
/*
 * The configuration space.
 */
#include <linux/pci_regs.h>

#include "function.h"

#define VENDOR	      0x1234
#define DEVICE	      0x5e2c
#define REVISION      1
#define CLASS	      0x0c08
#define REGISTER_SIZE 0x40000
#define MSI	      0x40

static const u32 bar_sizes[] = { [0] = REGISTER_SIZE, [MAILBOX_BAR] = MAILBOX_SIZE };

static void define(struct function *function, u32 offset, u32 size, u32 value, u32 writable)
{
	model_put(function->config + offset, size, value);
	model_put(function->writable + offset, size, writable);
}

static u64 field(const struct function *function, u32 offset, u32 size)
{
	return model_get(function->config + offset, size, false);
}

/**
 * config_reset() - set the configuration space as after power-up
 * @function: the function
 */
void config_reset(struct function *function)
{
	memset(function->config, 0, sizeof(function->config));
	function->card->uses_messages = false;
	define(function, PCI_VENDOR_ID, 2, VENDOR, 0);
	define(function, PCI_DEVICE_ID, 2, DEVICE, 0);
	define(function, PCI_COMMAND, 2, 0,
	       PCI_COMMAND_MEMORY | PCI_COMMAND_MASTER | PCI_COMMAND_INTX_DISABLE);
	define(function, PCI_REVISION_ID, 1, REVISION, 0);
	define(function, PCI_CLASS_DEVICE, 2, CLASS, 0);
	define(function, PCI_CACHE_LINE_SIZE, 1, 0, 0xff);
	for (size_t i = 0; i < ARRAY_SIZE(bar_sizes); i++)
		define(function, PCI_BASE_ADDRESS_0 + 4 * i, 4, 0, -bar_sizes[i]);
	define(function, PCI_SUBSYSTEM_VENDOR_ID, 2, VENDOR, 0);
	define(function, PCI_SUBSYSTEM_ID, 2, DEVICE, 0);
	define(function, PCI_INTERRUPT_LINE, 1, 0, 0xff);
	define(function, PCI_INTERRUPT_PIN, 1, 1, 0);
	if (!function->has_msi)
		return;

	define(function, PCI_STATUS, 2, PCI_STATUS_CAP_LIST, 0);
	define(function, PCI_CAPABILITY_LIST, 1, MSI, 0);
	define(function, MSI + PCI_CAP_LIST_ID, 1, PCI_CAP_ID_MSI, 0);
	define(function, MSI + PCI_MSI_FLAGS, 2, PCI_MSI_FLAGS_64BIT, PCI_MSI_FLAGS_ENABLE);
	define(function, MSI + PCI_MSI_ADDRESS_LO, 4, 0, ~3U);
	define(function, MSI + PCI_MSI_ADDRESS_HI, 4, 0, ~0U);
	define(function, MSI + PCI_MSI_DATA_64, 2, 0, 0xffff);
}

static bool msi_enabled(const struct function *function)
{
	return field(function, MSI + PCI_MSI_FLAGS, 2) & PCI_MSI_FLAGS_ENABLE;
}

static bool within(u32 offset, u32 size)
{
	return size && size <= 4 && offset <= CONFIG_SIZE - size;
}

/**
 * config_read() - serve a configuration read
 * @function: the function
 * @offset: in bytes
 * @size: 1, 2 or 4
 *
 * Return: the value.
 */
u32 config_read(struct function *function, u32 offset, u32 size)
{
	if (function->card->vanished)
		return ~0U;
	function->config[PCI_STATUS] &= ~PCI_STATUS_INTERRUPT;
	if (model_card_line(function->card) && !msi_enabled(function))
		function->config[PCI_STATUS] |= PCI_STATUS_INTERRUPT;
	return within(offset, size) ? field(function, offset, size) : 0;
}

/**
 * config_write() - serve a configuration write
 * @function: the function
 * @offset: in bytes
 * @size: 1, 2 or 4
 * @value: the value
 */
void config_write(struct function *function, u32 offset, u32 size, u32 value)
{
	if (!within(offset, size) || function->card->vanished)
		return;
	for (; size; size--, offset++, value >>= 8) {
		u8 writable = function->writable[offset];

		function->config[offset] =
			(function->config[offset] & ~writable) | (value & writable);
	}
	function->card->uses_messages = msi_enabled(function);
	function->card->released = !config_is_master(function);
}

/**
 * config_decode() - find the BAR of a bus address
 * @function: the function
 * @address: the address
 * @offset: receives the offset within the BAR
 *
 * Return: the BAR's number, or -1.
 */
int config_decode(const struct function *function, u64 address, u32 *offset)
{
	if (!(field(function, PCI_COMMAND, 2) & PCI_COMMAND_MEMORY))
		return -1;
	for (int i = 0; i < (int)ARRAY_SIZE(bar_sizes); i++) {
		u64 distance = address - field(function, PCI_BASE_ADDRESS_0 + 4 * i, 4);

		if (distance < bar_sizes[i]) {
			*offset = distance;
			return i;
		}
	}
	return -1;
}

/**
 * config_is_master() - get the bus master bit
 * @function: the function
 *
 * Return: whether it may use DMA and send messages.
 */
bool config_is_master(const struct function *function)
{
	return field(function, PCI_COMMAND, 2) & PCI_COMMAND_MASTER;
}

/**
 * config_allows_intx() - find whether INTA is in use
 * @function: the function
 *
 * Return: whether it may assert the line.
 */
bool config_allows_intx(const struct function *function)
{
	return !msi_enabled(function) &&
	       !(field(function, PCI_COMMAND, 2) & PCI_COMMAND_INTX_DISABLE);
}

/**
 * config_message() - get the MSI message
 * @function: the function
 * @address: receives where it goes
 * @data: receives what it says
 *
 * Return: whether it may be sent.
 */
bool config_message(const struct function *function, u64 *address, u16 *data)
{
	*address = field(function, MSI + PCI_MSI_ADDRESS_LO, 8);
	*data = field(function, MSI + PCI_MSI_DATA_64, 2);
	return msi_enabled(function) && config_is_master(function);
}
