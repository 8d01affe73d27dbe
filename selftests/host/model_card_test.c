// SPDX-License-Identifier: GPL-2.0
/*
 * The card as Documentation/card.rst specifies it, and the side door.
 */
#include <stdlib.h>

#include "door.h"
#include "kselftest_harness.h"
#include "model_bench.h"
#include "model_door.h"

#define BUS	     0x100000000ULL
#define TX	     0x400
#define STRIDE	     0x40
#define AT_OFFSET    0x100
#define BLOCK	     0x20
#define STATUS	     0x1000
#define ID_REQUEST   1
#define TO_DRIVE_5   5
#define TAG(number)  ((number) << 8)
#define BUFFER(slot) ((slot) << 16)

/* Word offsets in block_by_ram. */
enum {
	RX = 0,
	RX_DATA = 7,
	RX_DATA_2 = 10,
	TX_HEADER = 11,
	TX_DATA = 17,
	END_MARKER = 21
};

/* The AT goes into two containers, service word first. */
static const u16 block_by_ram[] = {
	0x4000, 4, 0, 2, 0, 1, 1, 0, 0x8001, 0, 0, 0x8200, 1500, 0, 2, 0, 0x8002, 0, 0, 0, 0, 0,
};

static const u16 block_by_dma[] = {
	0x4100, 4, 0, 2, AT_OFFSET / 2, 0x8002, 0, 0x8100, 1500, 0, 2, 0, 0x8002, 0,
};

static struct model_card *card;
static u8 memory[0x800];
static u64 first_write, last_write, now;
static bool bus_is_off;

static bool dma_read(__attribute__((unused)) void *context, u64 address, void *to, size_t size)
{
	memcpy(to, memory + (address - BUS), size);
	return !bus_is_off;
}

static bool dma_write(__attribute__((unused)) void *context, u64 address, const void *from,
		      size_t size)
{
	first_write = first_write ?: address;
	last_write = address;
	memcpy(memory + (address - BUS), from, size);
	return true;
}

static void poke(unsigned int word, u16 value)
{
	u8 bytes[2];

	model_put16(bytes, value);
	model_card_write_ram(card, word, bytes, 1);
}

static u16 peek(unsigned int word)
{
	u8 bytes[2];

	model_card_read_ram(card, word, bytes, 1);
	return model_get16(bytes);
}

static void set_up(const char *drives, bool dma)
{
	const struct model_host host = { NULL, bench_host.alloc, free, dma_read, dma_write };
	size_t words = dma ? ARRAY_SIZE(block_by_dma) : ARRAY_SIZE(block_by_ram);
	char error[MODEL_ERROR_SIZE];

	if (card)
		model_card_destroy(card);
	card = model_card_create(&host, drives, dma, error);
	if (!card)
		abort();
	now = 0;
	poke(0, BLOCK);
	poke(1, BLOCK);
	for (size_t i = 0; i < words; i++)
		poke(BLOCK + i, dma ? block_by_dma[i] : block_by_ram[i]);
	model_card_write(card, CARD_STATUS_PTR, STATUS);
	model_card_write(card, CARD_RX_BASE_HIGH, BUS >> 32);
	model_card_write(card, CARD_TX_BASE, TX);
	model_card_write(card, CARD_TX_BASE_HIGH, BUS >> 32);
	model_card_write(card, CARD_TX_STRIDE, STRIDE);
	model_card_write(card, CARD_CYCLE_TIME, 2000000);
	model_card_write(card, CARD_IRQ_TIME, 600000);
	model_card_write(card, CARD_IRQ_ENABLE, CARD_IRQ_CYCLE);
}

static void await_interrupts(unsigned int count)
{
	while (count && model_card_running(card)) {
		now += model_card_step(card, now, now);
		count -= card->message;
		card->message = false;
	}
}

static void run(void)
{
	model_card_write(card, CARD_CONTROL,
			 CARD_CONTROL_RUN | 0x10 | (card->has_dma ? CARD_CONTROL_DMA : 0));
	await_interrupts(1);
}

static s64 status(unsigned int offset, unsigned int size)
{
	return model_get((card->has_dma ? memory : model_ram(card, STATUS)) + offset, size, false);
}

static s64 flags(void)
{
	return status(CARD_STATUS_FLAGS, 2);
}

static s64 result(void)
{
	return status(CARD_STATUS_RESULTS + 1, 1);
}

/* Sends drive 5 an ID request from buffer 1, and waits for the cycle of its answer. */
static void identify(void)
{
	run();
	model_card_write(card, CARD_NEXT, 1);
	await_interrupts(1);
	if (card->has_dma)
		model_put16(memory + TX + STRIDE, ID_REQUEST);
	else
		poke(BLOCK + TX_DATA + 2, ID_REQUEST);
	model_card_write(card, CARD_PUBLISH, TO_DRIVE_5 | TAG(77) | BUFFER(1));
	await_interrupts(1);
}

static const char *door(const char *command)
{
	static char text[MODEL_REPLY_SIZE];
	static struct model_reply reply;

	model_door_execute(card, command, &reply);
	model_reply_text(&reply, text);
	return text;
}

TEST(identity_and_reset)
{
	set_up("generic@5", false);
	EXPECT_EQ(0x5e2c0001, model_card_read(card, CARD_ID));
	EXPECT_EQ(0xf00, model_card_read(card, CARD_CAPS));
	EXPECT_EQ(65536, model_card_read(card, CARD_RAM_WORDS));
	run();
	EXPECT_EQ(1, model_card_read(card, CARD_STATE));
	EXPECT_TRUE(model_card_line(card));
	model_card_write(card, CARD_IRQ_STATUS, CARD_IRQ_CYCLE);
	EXPECT_FALSE(model_card_line(card));
	model_card_reset(card);
	EXPECT_EQ(0, model_card_read(card, CARD_STATE) | model_card_read(card, CARD_CYCLE_TIME));
}

TEST(a_cycle_by_ram_and_by_dma)
{
	for (int dma = 0; dma < 2; dma++) {
		set_up("generic@5", dma);
		identify();
		EXPECT_EQ(3, status(CARD_STATUS_BEGIN, 4));
		EXPECT_EQ(3, status(CARD_STATUS_END, 4));
		EXPECT_EQ(4000000, status(CARD_STATUS_MST_STAMP, 8));
		EXPECT_EQ(4600000, status(CARD_STATUS_IRQ_STAMP, 8));
		EXPECT_EQ(4000000 + 1500000 - 2000, now);
		EXPECT_EQ(CARD_MST_OK | CARD_MDT_SENT | CARD_MDT_OK, flags());
		EXPECT_EQ(1, status(CARD_STATUS_PHASE, 1));
		EXPECT_EQ(77, status(CARD_STATUS_TAG, 1));
		EXPECT_EQ(CARD_INTACT << 8 | 5, status(CARD_STATUS_RESULTS, 2));
		EXPECT_EQ(CARD_HEADER_VAL | 5, peek(BLOCK + RX) & 0x4ff);
		EXPECT_EQ(MODEL_LOGIC_READY | MODEL_AHS,
			  dma ? model_get16(memory + AT_OFFSET) : peek(BLOCK + RX_DATA_2));
		EXPECT_EQ(0, card->counts.misuses);
	}
	EXPECT_EQ(BUS + CARD_STATUS_BEGIN, first_write);
	EXPECT_EQ(BUS + CARD_STATUS_END, last_write);
}

TEST(the_last_mdt_is_sent_again_unless_withdrawn)
{
	set_up("generic@5", true);
	identify();
	await_interrupts(3);
	EXPECT_EQ(CARD_INTACT, result());
	bus_is_off = true;
	await_interrupts(1);
	EXPECT_EQ(CARD_MST_OK | CARD_MDT_SENT, flags());
	EXPECT_EQ(CARD_NOTHING, result());
	EXPECT_EQ(0, peek(BLOCK + RX) & CARD_HEADER_VAL);

	model_card_write(card, CARD_PUBLISH, TO_DRIVE_5 | CARD_PUBLISH_BLOCK);
	await_interrupts(1);
	EXPECT_EQ(CARD_MST_OK, flags());
	model_card_write(card, CARD_PUBLISH, TAG(3));
	await_interrupts(1);
	EXPECT_EQ(CARD_MST_OK, flags());
	EXPECT_EQ(3, status(CARD_STATUS_TAG, 1));
}

TEST(results_of_reception)
{
	static const struct {
		const char *drives;
		u16 header, window, result;
	} cases[] = {
		{ "generic@5", CARD_HEADER_ACHK | 5, 0, CARD_INTACT },
		{ "generic@5", CARD_HEADER_ACHK | 6, 0, CARD_NOTHING },
		{ "generic@5,t1min=9", CARD_HEADER_TCHK, 5, CARD_INTACT },
		{ "generic@5,t1min=10", CARD_HEADER_TCHK, 5, CARD_BAD_TIME },
		{ "generic@5 generic@5", 0, 0, CARD_BAD_CHECK_SUM },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		set_up(cases[i].drives, false);
		poke(BLOCK + RX, CARD_HEADER_RECEIVE | cases[i].header);
		poke(BLOCK + RX + CARD_HEADER_WINDOW, cases[i].window);
		identify();
		EXPECT_EQ(cases[i].result, result());
		EXPECT_EQ(!cases[i].result, !!peek(BLOCK + RX_DATA_2));
	}

	set_up("generic@5", true);
	poke(BLOCK + CARD_HEADER_LENGTH, 3);
	poke(BLOCK + CARD_HEADER_WORDS, CARD_CONTAINER_LAST | 3);
	identify();
	EXPECT_EQ(CARD_BAD_LENGTH, result());

	set_up("generic@5", false);
	model_card_write(card, CARD_IRQ_TIME, 20000);
	identify();
	EXPECT_EQ(CARD_NOTHING, result());
}

TEST(watchdog_counts_whole_cycles)
{
	set_up("generic@5", false);
	model_card_write(card, CARD_NEXT, 3 << 16);
	run();
	for (int i = 0; i < 10; i++) {
		model_card_write(card, CARD_PUBLISH, 0);
		await_interrupts(3);
	}
	EXPECT_EQ(CARD_MST_OK, flags());
	await_interrupts(1);
	EXPECT_EQ(CARD_WATCHDOG, flags());
	EXPECT_EQ(32, status(CARD_STATUS_END, 4));
	EXPECT_EQ(0, model_card_read(card, CARD_STATE));
	run();
	EXPECT_EQ(CARD_MST_OK, flags());
	EXPECT_EQ(1, status(CARD_STATUS_END, 4));
}

TEST(blocks_switch_with_the_mst)
{
	set_up("generic@5", false);
	run();
	model_card_write(card, CARD_CYCLE_TIME_1, 3000000);
	model_card_write(card, CARD_IRQ_TIME_1, 1600000);
	model_card_write(card, CARD_NEXT, CARD_NEXT_BLOCK | 1);
	await_interrupts(2);
	EXPECT_EQ(0x81, status(CARD_STATUS_PHASE, 1));
	EXPECT_EQ(5000000, status(CARD_STATUS_MST_STAMP, 8));
	EXPECT_EQ(6600000, status(CARD_STATUS_IRQ_STAMP, 8));
	EXPECT_EQ(0, card->counts.misuses);

	model_card_write(card, CARD_CYCLE_TIME_1, 1000000);
	model_card_write(card, CARD_STATUS_PTR, 0x2000);
	poke(BLOCK + TX_HEADER + CARD_HEADER_TIME, 1);
	model_card_write(card, CARD_ID, 0);
	EXPECT_EQ(4, card->counts.misuses);
}

TEST(malformed_blocks_stop_the_card)
{
	static const u16 cases[][2] = {
		{ 0, 0xfffe },
		{ 0, 3 },
		{ BLOCK + RX, 0xc000 },
		{ BLOCK + RX, 0x4000 | CARD_HEADER_DMA },
		{ BLOCK + RX, 0x4000 | CARD_HEADER_DBUF },
		{ BLOCK + RX + CARD_HEADER_LENGTH, 3 },
		{ BLOCK + RX_DATA - 1, 2 },
		{ BLOCK + TX_HEADER, 0x8000 },
		{ BLOCK + TX_HEADER + CARD_HEADER_TIME, 2000 },
		{ BLOCK + TX_HEADER + CARD_HEADER_TIME, 1 },
		{ BLOCK + TX_DATA - 1, 2 },
		{ BLOCK + END_MARKER, 0x4000 },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases) + 2; i++) {
		set_up("generic@5", false);
		poke(0xfffe, CARD_HEADER_RECEIVE);
		if (i < ARRAY_SIZE(cases))
			poke(cases[i][0], cases[i][1]);
		else
			model_card_write(card, i % 2 ? CARD_CYCLE_TIME : CARD_IRQ_TIME, 65000001);
		run();
		EXPECT_EQ(CARD_BAD_BLOCK, flags());
		EXPECT_FALSE(model_card_running(card));
	}
}

/* The sanitizers watch the bounds; a card that still runs must still deliver. */
TEST(scribbled_ram_does_no_harm)
{
	srandom(3);
	set_up("generic@5", false);
	for (int round = 0; round < 3000; round++) {
		u32 cycle;

		model_card_write(card, CARD_CONTROL, 0);
		model_card_write(card, CARD_NEXT, 0);
		for (size_t i = 0; i < ARRAY_SIZE(block_by_ram); i++)
			poke(BLOCK + i, block_by_ram[i]);
		identify();
		cycle = card->cycle;
		for (int i = 0; i < 3; i++)
			poke(BLOCK + random() % ARRAY_SIZE(block_by_ram),
			     random() >> random() % 31);
		await_interrupts(1);
		ASSERT_EQ(cycle + 1, status(CARD_STATUS_END, 4));
	}
}

TEST(darkness_differs_from_distortion)
{
	set_up("generic@5 generic@6,baud=2", false);
	run();
	EXPECT_EQ(CARD_DISTORTED, flags());

	set_up("generic@5 generic@6,baud=4", false);
	run();
	EXPECT_STREQ("", door("cut 2"));
	await_interrupts(2);
	EXPECT_EQ(CARD_DARK, flags());
	EXPECT_EQ(2, peek(CARD_NMSTERR));
	EXPECT_STREQ("", door("mend"));
	await_interrupts(1);
	EXPECT_EQ(CARD_DARK | CARD_MST_OK, flags());
	await_interrupts(1);
	EXPECT_EQ(CARD_MST_OK, flags());
}

TEST(door_observes)
{
	set_up("generic@9 generic@5,position=-7", false);
	identify();
	EXPECT_EQ(1, model_door_value(door("ring"), "phase"));
	EXPECT_EQ(3, model_door_value(door("card"), "interrupts"));
	EXPECT_EQ(-7, model_door_value(door("drive 5"), "position"));
	EXPECT_EQ(0x4001, model_door_value(door("drive #2\n"), "status"));
	EXPECT_STREQ("value=1285\n", door("get 5 S-0-0096"));
	EXPECT_STREQ("length=0\n", door("get 5 s-0-24"));
	EXPECT_EQ(99, model_door_value(door("get 5 s-0-25"), "item"));
	EXPECT_STREQ("entry=1 cycle=2 count=2 bytes=ff010ee1\n"
		     "entry=2 cycle=2 count=1 bytes=050100000098f5\n",
		     door("log 1"));
	EXPECT_STREQ("", door("clear"));
	EXPECT_STREQ("", door("log"));
	EXPECT_EQ(0, model_door_value(door("card"), "interrupts"));
}

TEST(door_reports_full_histories)
{
	struct bench *bench = calloc(1, sizeof(*bench));
	const char *reply;

	ASSERT_NE(NULL, bench);
	set_up("generic@5", false);
	bench->fibre = card->fibre;
	model_fibre_start(bench->fibre, 16);
	ASSERT_TRUE(bench_to_cp2(bench));
	for (int i = 0; i < 100; i++)
		ASSERT_EQ(0, bench_write(bench, 0, MODEL_P(3), 8, INT64_MIN + 1 + i));
	ASSERT_EQ(0, bench_write_list(bench, 0, S_AT_LIST, "\x33\0\x13\x80", 4));
	reply = door("writes 5");
	EXPECT_EQ(INT64_MIN + 38, model_door_value(reply, "value"));
	EXPECT_NE(NULL, strstr(reply, "\nidn=S-0-0016 phase=2 length=4 bytes=33001380\n"));

	EXPECT_STREQ("", door("busy 5 1"));
	EXPECT_EQ(BENCH_NO_ANSWER, bench_open(bench, 0, S_CYCLE));
	EXPECT_NE(0, bench->drive[0].status & MODEL_BUSY);
	door("busy 5 0");
	bench_run(bench, 1);

	door("fault 5 0x4");
	EXPECT_TRUE(bench_command(bench, 0, S_RESET));
	EXPECT_EQ(4, bench_get(bench, 0, S_CLASS1));
	door("fault 5 0");
	door("warn 5 2");
	door("move 5 -250");
	EXPECT_EQ(4, bench_get(bench, 0, S_CLASS1));
	EXPECT_TRUE(bench_command(bench, 0, S_RESET));
	EXPECT_EQ(0, bench_get(bench, 0, S_CLASS1));
	EXPECT_EQ(2, bench_get(bench, 0, S_CLASS2));
	EXPECT_EQ(-250, bench_get(bench, 0, S_POSITION));

	door("freeze 5 1");
	EXPECT_EQ(BENCH_NO_ANSWER, bench_open(bench, 0, S_CYCLE));
	EXPECT_EQ(0, bench->drive[0].status & MODEL_BUSY);
	free(bench);
}

TEST(door_loses_telegrams)
{
	static const struct {
		const char *command;
		u16 flags, result;
	} cases[] = {
		{ "drop at 1 5", CARD_MST_OK | CARD_MDT_OK, CARD_NOTHING },
		{ "corrupt at 1 5", CARD_MST_OK | CARD_MDT_OK, CARD_BAD_CHECK_SUM },
		{ "drop mdt 1", CARD_MST_OK, CARD_NOTHING },
		{ "corrupt mdt 1 1", CARD_MST_OK, CARD_INTACT },
		{ "drop mst 1", CARD_MDT_OK, CARD_NOTHING },
	};

	set_up("generic@5-6", false);
	identify();
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		EXPECT_STREQ("", door(cases[i].command));
		await_interrupts(1);
		EXPECT_EQ(cases[i].flags | CARD_MDT_SENT, flags());
		EXPECT_EQ(cases[i].result, result());
		await_interrupts(1);
		EXPECT_EQ(CARD_INTACT, result());
	}
}

TEST(door_refuses_without_effect)
{
	set_up("generic@5", false);
	EXPECT_STREQ("error=unknown command\n", door(""));
	EXPECT_STREQ("error=no such drive\n", door("move 6 100"));
	EXPECT_STREQ("error=usage: move DRIVE COUNTS\n", door("move 5 100 more"));
	EXPECT_STREQ("error=usage: move DRIVE COUNTS\n", door("move 5"));
	EXPECT_STREQ("error=no such IDN\n", door("get 5 P-7-4095"));
	EXPECT_NE(NULL, strstr(door("cut 2"), "error=usage: cut"));
	EXPECT_NE(NULL, strstr(door("drop all 2"), "error=usage: drop"));
	EXPECT_EQ(0, model_door_value(door("drive 5"), "position"));
	EXPECT_EQ(-1, model_door_value(door("ring"), "cut"));
	EXPECT_EQ(0, card->fibre->mst_loss.count);
}

TEST(transmitter_shows_test_signal_and_power)
{
	set_up("generic@5", true);
	model_card_write(card, CARD_CONTROL, 0x2200);
	EXPECT_EQ(2, model_door_value(door("card"), "test_signal"));
	EXPECT_EQ(2, model_door_value(door("ring"), "power"));
	EXPECT_EQ(0, model_card_read(card, CARD_STATE));
	model_card_write(card, CARD_CONTROL, 0x1000 | CARD_CONTROL_RUN | CARD_CONTROL_DMA);
	model_card_write(card, CARD_CONTROL, 0x3000 | CARD_CONTROL_RUN | CARD_CONTROL_DMA);
	EXPECT_EQ(0, model_door_value(door("card"), "test_signal"));
	EXPECT_EQ(1, model_door_value(door("card"), "power"));
	EXPECT_EQ(0, card->counts.misuses);
	model_card_write(card, CARD_CONTROL, 0x100 | CARD_CONTROL_RUN);
	EXPECT_EQ(1, card->counts.misuses);
}

TEST(withheld_interrupts_end_in_the_watchdog)
{
	set_up("generic@5", true);
	run();
	door("hang 7");
	await_interrupts(1);
	EXPECT_EQ(9, status(CARD_STATUS_END, 4));
	EXPECT_EQ(7, model_door_value(door("card"), "withheld"));

	/* The host that hung is told of the stop; one whose interrupts are broken is not. */
	for (int broken = 0; broken < 2; broken++) {
		set_up("generic@5", true);
		model_card_write(card, CARD_NEXT, 5 << 16);
		door(broken ? "interrupts 0" : "hang 100");
		run();
		EXPECT_EQ(CARD_WATCHDOG, flags());
		EXPECT_EQ(!broken, model_card_line(card));
	}
}

TEST(vanished_card_reads_ones_and_counts_accesses)
{
	set_up("generic@5", true);
	run();
	door("vanish");
	EXPECT_EQ(0xffffffff, model_card_read(card, CARD_STATE));
	EXPECT_EQ(0xffff, peek(BLOCK));
	model_card_write(card, CARD_CONTROL, CARD_CONTROL_RUN);
	EXPECT_FALSE(model_card_running(card));
	EXPECT_FALSE(model_card_line(card));
	EXPECT_EQ(3, model_door_value(door("card"), "late_accesses"));
	door("reappear");
	EXPECT_EQ(CARD_SIGNATURE, model_card_read(card, CARD_ID));
}

TEST(dma_without_a_driver_is_counted_and_not_made)
{
	set_up("generic@5", true);
	run();
	EXPECT_EQ(0, model_door_value(door("card"), "late_dma"));
	card->released = true;
	await_interrupts(1);
	EXPECT_LT(0, model_door_value(door("card"), "late_dma"));
	EXPECT_EQ(1, status(CARD_STATUS_END, 4));
}

/* Runs block 1 against a pulse every @period ns; returns the cycles until IN_STEP, or 0. */
static unsigned int cycles_to_step(s32 ppm, u64 period, u64 lead, u32 control)
{
	unsigned int first = 0;

	set_up("generic@5", true);
	card->has_sync = true;
	card->ppm = ppm;
	now = 10 * period + lead;
	model_card_write(card, CARD_CYCLE_TIME_1, 2000000);
	model_card_write(card, CARD_IRQ_TIME_1, 600000);
	model_card_write(card, CARD_NEXT, CARD_NEXT_BLOCK);
	model_card_write(card, CARD_CONTROL, CARD_CONTROL_RUN | CARD_CONTROL_DMA | control);
	while (card->cycle < 2000) {
		card->sync_input = (struct model_pulse){ now - now % period, period };
		now += model_card_step(card, now, now);
		first = card->in_step ? first ?: card->cycle : 0;
	}
	return first;
}

TEST(follower_is_pulled_the_shorter_way_within_its_limit)
{
	/* At 2 Mbit/s the MST starts 24.5 us before its stamp. A cycle makes up 1953 ns. */
	EXPECT_EQ(101, cycles_to_step(0, 2000000, 24500 + 195300, CARD_CONTROL_FOLLOW));
	EXPECT_EQ(101, cycles_to_step(0, 2000000, 2024500 - 195300, CARD_CONTROL_FOLLOW));
	EXPECT_TRUE(flags() & CARD_IN_STEP);
	EXPECT_LT(0, cycles_to_step(-300, 2000000, 900000, CARD_CONTROL_FOLLOW));
	EXPECT_GE(1, model_abs(model_door_value(door("card"), "sync_offset")));
	EXPECT_EQ(0, card->counts.misuses);

	/* The pulses end. */
	await_interrupts(5);
	EXPECT_FALSE(flags() & CARD_IN_STEP);
	EXPECT_EQ(2000600, card->sync_output.period);

	EXPECT_EQ(0, cycles_to_step(1000, 2000000, 24500, CARD_CONTROL_FOLLOW));
	EXPECT_EQ(0, cycles_to_step(0, 1000000, 24500, CARD_CONTROL_FOLLOW));
	EXPECT_EQ(0, cycles_to_step(0, 2000000, 24500, 0));
}

TEST_HARNESS_MAIN
