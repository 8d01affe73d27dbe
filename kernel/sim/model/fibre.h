/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The fibre ring: it carries the master's telegrams past the drives and their ATs back, and
 * examines what no single drive can see.
 *
 * Hop 0 leads from the master to the first drive, hop N from the Nth drive onwards.
 */
#ifndef MODEL_FIBRE_H
#define MODEL_FIBRE_H

#include "audit.h"
#include "drive.h"

#define MODEL_LOG_SIZE 4096
#define MODEL_NO_CUT   (MODEL_MAX_DRIVES + 1)

enum model_light {
	MODEL_DARK = 1,
	MODEL_DISTORTED = 2,
};

/* The next @count telegrams of a kind do not get past @hop, or arrive damaged. */
struct model_loss {
	u32 count;
	unsigned int hop;
	bool corrupt;
};

/* A marginal fibre: @rate in 2^32 of the telegrams on @hop are damaged. */
struct model_noise {
	u64 rate;
	unsigned int hop;
	u32 seed;
	u32 hits;
};

/* A drive with its transmitter. */
struct model_station {
	struct model_drive *drive;
	struct model_frame at;
	struct model_loss at_loss;
	struct model_audit audit[MODEL_FINDINGS];
	u8 at_bytes[MODEL_FRAME_OVERHEAD + MODEL_RECORD_HEAD + MODEL_MAX_CYCLIC_BYTES];
};

/* Described in Documentation/simulator.rst. */
struct model_violations {
	u32 at_overlaps;
	u32 mdt_overlaps;
	u32 at_gaps;
	u32 mdt_gaps;
	u32 record_overlaps;
};

/* One of the master's telegrams, and how often it came before another of its kind did. */
struct model_log_entry {
	u32 cycle;
	u32 count;
	u8 size;
	u8 bytes[MODEL_FRAME_OVERHEAD + MODEL_RECORD_HEAD];
};

struct model_log {
	unsigned int count;
	u32 lost;
	struct model_log_entry *last_mst;
	struct model_log_entry *last_mdt;
	struct model_log_entry entry[MODEL_LOG_SIZE];
};

/**
 * struct model_fibre - a ring
 * @host: its memory came from here
 * @count: of drives
 * @baud: the master's rate
 * @cycle: MSTs since the light came on
 * @cycle_time: of this cycle
 * @phase: of this cycle's MST
 * @cut: the hop that is cut, or %MODEL_NO_CUT
 * @dark: injected: the master's transmitter gives no light
 * @noise: injected
 * @lit_hops: how many hops carry a usable signal; @count + 1 in a sound ring
 * @light: &enum model_light at the master's receiver
 * @light_seen: the same, gathered since the card last cleared it
 * @mst_loss: injected
 * @mdt_loss: injected
 * @violations: the examiner's findings
 * @audit: of @violations
 * @sender_count: the entries of @senders in use
 * @senders: who sends an AT in this cycle, in order of time
 * @at_count: the entries of @ats in use
 * @ats: what of that reaches the master
 * @by_time: all stations, in the order of their latest ATs
 * @stations: in fibre order
 * @pool: buffers for long lists
 * @pool_memory: the allocation behind @pool
 * @claimed: scratch bitmap of the MDT's words
 * @log: the master's MSTs, and its MDTs up to CP2
 */
struct model_fibre {
	const struct model_host *host;
	unsigned int count;
	unsigned int baud;
	u32 cycle;
	u32 cycle_time;
	unsigned int phase;
	unsigned int cut;
	bool dark;
	struct model_noise noise;
	unsigned int lit_hops;
	unsigned int light;
	unsigned int light_seen;
	struct model_loss mst_loss;
	struct model_loss mdt_loss;
	struct model_violations violations;
	struct model_audit audit;
	unsigned int sender_count;
	struct model_station *senders[MODEL_MAX_DRIVES];
	unsigned int at_count;
	const struct model_frame *ats[MODEL_MAX_DRIVES];
	struct model_station *by_time[MODEL_MAX_DRIVES];
	struct model_station stations[MODEL_MAX_DRIVES];
	struct model_pool pool;
	u8 *pool_memory;
	u8 claimed[MODEL_MAX_MDT_DATA / 16 + 1];
	struct model_log log;
};

/* fibre.c */
struct model_fibre *model_fibre_create(const struct model_host *host,
				       const struct model_spec *specs, unsigned int count);
void model_fibre_destroy(struct model_fibre *fibre);
void model_fibre_start(struct model_fibre *fibre, unsigned int baud);
void model_fibre_stop(struct model_fibre *fibre);
void model_fibre_cut(struct model_fibre *fibre, unsigned int hop);
bool model_fibre_mst(struct model_fibre *fibre, const struct model_frame *mst, u32 cycle_time);
bool model_fibre_mdt(struct model_fibre *fibre, const struct model_frame *mdt);

/* examiner.c */
void model_examine_records(struct model_fibre *fibre);
void model_examine_ats(struct model_fibre *fibre);
unsigned int model_examine_mdt(struct model_fibre *fibre, const struct model_frame *mdt);
u32 model_violation_count(const struct model_fibre *fibre);
void model_log_telegram(struct model_fibre *fibre, const struct model_frame *frame,
			struct model_log_entry **last);

#endif /* MODEL_FIBRE_H */
