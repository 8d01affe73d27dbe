/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The card, as a front end sees it.
 *
 * The model has no clock. A running card has one event ahead of it; the front end calls
 * model_card_step() when it deems that event due, and learns how far off the next one is.
 */
#ifndef MODEL_CONTROLLER_H
#define MODEL_CONTROLLER_H

#include "fibre.h"
#include "registers.h"

#define MODEL_ANY_ADDRESS 256
#define MODEL_NO_HEADER	  0xff

enum model_event {
	MODEL_EVENT_MST,
	MODEL_EVENT_IRQ,
	MODEL_EVENT_FETCH,
};

/**
 * struct model_header - a telegram header, as read when its block came into use
 * @word: where it lies in the RAM
 * @control: its first word
 * @time: in ns
 * @window: in ns
 * @length: of the data, in bytes
 * @offset: from RX_BASE, in bytes
 * @next: the next receive header for the same address, or %MODEL_NO_HEADER
 * @received: this cycle's telegram, if it came intact
 */
struct model_header {
	u32 word;
	u16 control;
	u32 time;
	u32 window;
	u32 length;
	u32 offset;
	u8 next;
	const struct model_frame *received;
};

/**
 * struct model_block - the transmission block in use
 * @number: 0 or 1
 * @cycle_time: in ns
 * @irq_time: in ns
 * @receive_count: the entries of @receive in use
 * @receive: the receive headers
 * @transmits: there is a transmit header
 * @transmit: that header
 * @first: the first receive header for each address, and for %MODEL_ANY_ADDRESS
 * @unfilled: the same, among those still waiting in this cycle
 * @fixed: bitmap of the RAM words that the host must leave alone
 */
struct model_block {
	unsigned int number;
	u32 cycle_time;
	u32 irq_time;
	unsigned int receive_count;
	struct model_header receive[MODEL_MAX_DRIVES];
	bool transmits;
	struct model_header transmit;
	u8 first[MODEL_ANY_ADDRESS + 1];
	u8 unfilled[MODEL_ANY_ADDRESS + 1];
	u8 fixed[CARD_WORDS / 8];
};

/* On a sync pin: the last pulse and how long after the one before, on the front end's clock. */
struct model_pulse {
	u64 time;
	u64 period;
};

/* Described in Documentation/simulator.rst. The front end keeps those from messages on. */
struct model_card_counts {
	u64 register_reads;
	u64 register_writes;
	u64 ram_reads;
	u64 ram_writes;
	u64 dma_reads;
	u64 dma_writes;
	u64 dma_errors;
	u64 interrupts;
	u64 publishes;
	u64 stale_fetches;
	u64 watchdog_stops;
	u64 bad_blocks;
	u64 misuses;
	u64 withheld;
	u64 late_accesses;
	u64 late_dma;
	u64 messages;
	u64 line_interrupts;
	u64 stalls;
	u64 handler_ns;
	u64 accessor_ns;
	u64 handler_accessor_ns;
	u64 raised_ns;
};

/**
 * struct model_card - the card with its ring
 * @host: the front end's operations
 * @fibre: the ring
 * @has_dma: CAPS.DMA
 * @has_sync: CAPS.SYNC; set by the front end
 * @ppm: how much faster the card's clock is than the front end's, which sets this
 * @sync_input: set by the front end before an MST
 * @sync_output: for the front end to pass on
 * @follows: CONTROL.FOLLOW as latched
 * @in_step: IN_STEP of this cycle
 * @sync_offset: ns from the nearest pulse to this cycle's MST; 0 without pulses
 * @pull: ns by which this cycle is longer for that
 * @uses_messages: set by the front end while it interrupts by message
 * @message: a message is to be sent; the front end clears this
 * @released: set by the front end while no driver owns the card's DMA
 * @vanished: injected: the card is gone
 * @silent: injected: it raises no interrupts
 * @hang: injected: the host misses so many more interrupts
 * @power: CONTROL.POWER as latched
 * @registers: what the host has written
 * @dma: CONTROL.DMA as latched
 * @cycle: the cycle count
 * @event: what comes next
 * @time: and when, in ns from the end of the last MST
 * @irq_due: this cycle's interrupt is yet to come
 * @fetch_due: likewise its fetch
 * @served: PUBLISH was written in this cycle
 * @fresh: PUBLISH was written since the last fetch
 * @idle_cycles: whole cycles without such a write
 * @tag: of the last fetch
 * @mdt_flags: for the next cycle's status block
 * @counts: for the side door
 * @block: the block in use
 * @status: the status block being put together
 * @mdt_bytes: the transmitter's copy of the MDT
 * @ram: the dual-port RAM
 */
struct model_card {
	struct model_host host;
	struct model_fibre *fibre;
	bool has_dma;
	bool has_sync;
	s32 ppm;
	struct model_pulse sync_input;
	struct model_pulse sync_output;
	bool follows;
	bool in_step;
	s32 sync_offset;
	s32 pull;
	bool uses_messages;
	bool message;
	bool released;
	bool vanished;
	bool silent;
	u32 hang;
	u8 power;
	u32 registers[CARD_REGISTERS_END / 4];
	bool dma;
	u32 cycle;
	enum model_event event;
	u32 time;
	bool irq_due;
	bool fetch_due;
	bool served;
	bool fresh;
	u32 idle_cycles;
	u8 tag;
	u16 mdt_flags;
	struct model_card_counts counts;
	struct model_block block;
	u8 status[CARD_STATUS_RESULTS + 2 * MODEL_MAX_DRIVES];
	u8 mdt_bytes[MODEL_FRAME_OVERHEAD + MODEL_MAX_MDT_DATA];
	u8 ram[2 * CARD_WORDS];
};

static inline u32 model_register(const struct model_card *card, unsigned int offset)
{
	return card->registers[offset / 4];
}

static inline u8 *model_ram(struct model_card *card, size_t word)
{
	return &card->ram[2 * word];
}

static inline bool model_card_running(const struct model_card *card)
{
	return model_register(card, CARD_CONTROL) & CARD_CONTROL_RUN;
}

/* The level of INTA. */
static inline bool model_card_line(const struct model_card *card)
{
	return model_register(card, CARD_IRQ_STATUS) & model_register(card, CARD_IRQ_ENABLE);
}

/* controller.c: the host's side */
struct model_card *model_card_create(const struct model_host *host, const char *drives,
				     bool has_dma, char *error);
void model_card_destroy(struct model_card *card);
void model_card_reset(struct model_card *card);
bool model_card_gone(struct model_card *card);
void model_card_stop(struct model_card *card);
u32 model_card_read(struct model_card *card, unsigned int offset);
void model_card_write(struct model_card *card, unsigned int offset, u32 value);
void model_card_read_ram(struct model_card *card, unsigned int word, void *to, unsigned int count);
void model_card_write_ram(struct model_card *card, unsigned int word, const void *from,
			  unsigned int count);

/* cycle.c: the fibre's side */
u32 model_card_step(struct model_card *card, u64 due, u64 now);

/* sync.c */
u64 model_card_clock(const struct model_card *card, u64 time);
u32 model_host_time(const struct model_card *card, u32 time);
void model_sync_mst(struct model_card *card, u64 end);

/* block.c */
bool model_block_load(struct model_card *card, unsigned int number);
void model_block_store(struct model_card *card, const struct model_header *header, const u8 *data);
void model_block_gather(struct model_card *card, unsigned int buffer, u8 *data);

#endif /* MODEL_CONTROLLER_H */
