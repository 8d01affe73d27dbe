/* SPDX-License-Identifier: GPL-2.0 WITH Linux-syscall-note */
/*
 * The cycle device, /dev/sercosN: the process image and the call that
 * exchanges it. Everything else is netlink, see <linux/sercos_netlink.h>.
 */
#ifndef _UAPI_LINUX_SERCOS_H
#define _UAPI_LINUX_SERCOS_H

#include <linux/ioctl.h>
#include <linux/types.h>

/* Drives on one ring; also the highest address. */
#define SERCOS_MAX_DRIVES 254
/* Bytes and IDNs of cyclic data, for one drive in one direction. */
#define SERCOS_MAX_CYCLIC_BYTES 128
#define SERCOS_MAX_CYCLIC_IDNS	32

/* The bits of the control word that an application sets. The rest is the kernel's. */
#define SERCOS_CONTROL_ON	 0x8000
#define SERCOS_CONTROL_ENABLE	 0x4000
#define SERCOS_CONTROL_RUN	 0x2000 /* 0 halts the drive */
#define SERCOS_CONTROL_MODE_HIGH 0x0800 /* bit 2 of the operation mode */
#define SERCOS_CONTROL_SYNC	 0x0400
#define SERCOS_CONTROL_MODE_LOW	 0x0300 /* bits 1 and 0 of the operation mode */
#define SERCOS_CONTROL_RT2	 0x0080
#define SERCOS_CONTROL_RT1	 0x0040

/* The status word. */
#define SERCOS_STATUS_STATE	     0xc000
#define SERCOS_STATUS_NOT_READY	     0x0000
#define SERCOS_STATUS_LOGIC_READY    0x4000
#define SERCOS_STATUS_POWER_ON	     0x8000
#define SERCOS_STATUS_OPERATING	     0xc000
#define SERCOS_STATUS_CLASS1	     0x2000
#define SERCOS_STATUS_CLASS2_CHANGE  0x1000
#define SERCOS_STATUS_CLASS3_CHANGE  0x0800
#define SERCOS_STATUS_MODE	     0x0700
#define SERCOS_STATUS_RT2	     0x0080
#define SERCOS_STATUS_RT1	     0x0040
#define SERCOS_STATUS_COMMAND_CHANGE 0x0020
#define SERCOS_STATUS_FOLLOWING	     0x0008

/* The position command is to follow the feedback, as while the drive homes by itself. */
#define SERCOS_COMMAND_TRACK 0x0001

/**
 * struct sercos_command - what the owner asks of one drive
 * @control: SERCOS_CONTROL_* bits; others are ignored
 * @flags: SERCOS_COMMAND_* bits; others must be 0
 * @reserved: must be 0
 * @data: the mapped IDNs, little-endian, at the offsets that drive-get reports
 *
 * The command area is an array of SERCOS_MAX_DRIVES of these, in the order of the
 * configuration. The kernel reads it during a commit and at no other time.
 */
struct sercos_command {
	__u16 control;
	__u16 flags;
	__u32 reserved;
	__u8 data[SERCOS_MAX_CYCLIC_BYTES];
};

/* @status and @data are of this cycle. Otherwise they are the last that were valid. */
#define SERCOS_FEEDBACK_VALID 0x0001
/* The drive was asked to be on, and reports that it is operating. */
#define SERCOS_FEEDBACK_ENABLED 0x0002
/* The kernel sets the position command, as a rule from the feedback. */
#define SERCOS_FEEDBACK_TRACKING 0x0004
/* An enable from before a stop or run-up is ignored: commit SERCOS_CONTROL_ON as 0 first. */
#define SERCOS_FEEDBACK_STALE_ENABLE 0x0008
/* The ring runs without this drive. Only @address is valid, and its commands are ignored. */
#define SERCOS_FEEDBACK_LEFT_OUT 0x0010
/* The position command refers to S-0-0053, not to S-0-0051. */
#define SERCOS_FEEDBACK_EXTERNAL 0x0020
/*
 * With SERCOS_FEEDBACK_TRACKING: the position command stays where it last was, until the axis
 * has got there or stands. The owner's position, and the end of a halt, wait until then.
 */
#define SERCOS_FEEDBACK_HOLDING 0x0040

/**
 * struct sercos_feedback - one drive as of one cycle
 * @status: the status word
 * @control: the control word of @sent, without the service channel's bits
 * @flags: SERCOS_FEEDBACK_* bits
 * @stop: why the kernel stopped the drive (enum sercos_stop), until it is reset; else 0
 * @address: the drive's address
 * @reserved: ignore
 * @data: the mapped IDNs, little-endian, at the offsets that drive-get reports
 * @sent: the commands in force, laid out as in &struct sercos_command: those last
 *	sent, with the values that the kernel sets for a drive that is not enabled
 */
struct sercos_feedback {
	__u16 status;
	__u16 control;
	__u16 flags;
	__u8 stop;
	__u8 address;
	__u32 reserved[2];
	__u8 data[SERCOS_MAX_CYCLIC_BYTES];
	__u8 sent[SERCOS_MAX_CYCLIC_BYTES];
};

/* The ring follows the card's sync input, and this cycle's MST was in step with it. */
#define SERCOS_IMAGE_IN_STEP 0x0001

/**
 * struct sercos_image - the feedback area
 * @sequence: odd while the kernel writes. A reader loads it, copies what it needs, and
 *	loads it again, with read barriers between; the copy holds if both are the same
 *	and even.
 * @generation: changes whenever the ring enters CP4, when the layout may have changed
 * @cycle: MSTs since the run-up began in CP0
 * @mst_time: the end of this cycle's MST, in ns on CLOCK_MONOTONIC
 * @deadline: until when a commit leaves in this cycle's MDT, on the same clock
 * @missed: cycles since the run-up whose commit came late or not at all
 * @cycle_time: in ns
 * @drives: entries of @drive in use; 0 while the ring is not in CP4
 * @irq_time: when the card raised this cycle's interrupt, on the same clock
 * @flags: SERCOS_IMAGE_* bits
 * @reserved: ignore
 * @drive: in the order of the configuration
 */
struct sercos_image {
	__u32 sequence;
	__u32 generation;
	__u64 cycle;
	__s64 mst_time;
	__s64 deadline;
	__u64 missed;
	__u32 cycle_time;
	__u32 drives;
	__s64 irq_time;
	__u64 flags;
	__u64 reserved[24];
	struct sercos_feedback drive[SERCOS_MAX_DRIVES];
};

/* Offsets for mmap(), which takes MAP_SHARED only. */
#define SERCOS_MMAP_FEEDBACK 0x0000000 /* read-only; anyone who can open the device */
#define SERCOS_MMAP_COMMAND  0x1000000 /* the owner's */
#define SERCOS_MMAP_QUEUE    0x2000000 /* likewise, after SERCOS_IOC_QUEUE */

/* Commit the command area first. Only the owner may. */
#define SERCOS_CYCLE_COMMIT 0x0001
/* Do not wait; poll() reports the first cycle after @cycle. */
#define SERCOS_CYCLE_NOWAIT 0x0002

/**
 * struct sercos_cycle - argument of SERCOS_IOC_CYCLE
 * @cycle: the cycle whose feedback the caller saw last, and which a commit answers
 * @generation: the layout that the caller works with
 * @flags: SERCOS_CYCLE_* bits
 * @reserved: must be 0
 */
struct sercos_cycle {
	__u64 cycle;
	__u32 generation;
	__u32 flags;
	__u64 reserved[2];
};

/* Rings that one call can serve. */
#define SERCOS_MAX_GROUP 8

/**
 * struct sercos_member - one ring of a group
 * @cycle: as for SERCOS_IOC_CYCLE
 * @fd: its open device
 * @result: written only if the call fails: 0, or the negative errno of this ring
 */
struct sercos_member {
	struct sercos_cycle cycle;
	__s32 fd;
	__s32 result;
};

/**
 * struct sercos_group - argument of SERCOS_IOC_CYCLE_GROUP
 * @count: entries of @member in use
 * @reserved: must be 0
 * @member: the rings
 */
struct sercos_group {
	__u32 count;
	__u32 reserved;
	struct sercos_member member[SERCOS_MAX_GROUP];
};

/**
 * struct sercos_queue_slot - the commands for one cycle
 * @cycle: the low half of that cycle; written last, with release semantics. The slot is the
 *	queue's entry number @cycle modulo its depth. The kernel overwrites one that is past.
 * @seen: the low half of the last cycle whose feedback the owner had seen. An enable that
 *	was queued in ignorance of a stop is not taken.
 * @reserved: must be 0
 *
 * A &struct sercos_command follows for each drive of the image. It is no member, as C++ has no
 * flexible arrays.
 */
struct sercos_queue_slot {
	__u32 cycle;
	__u32 seen;
	__u64 reserved;
};

#define SERCOS_QUEUE_SLOT_BYTES(drives) \
	(sizeof(struct sercos_queue_slot) + (drives) * sizeof(struct sercos_command))
#define SERCOS_MAX_QUEUE_BYTES 0x2000000

/**
 * struct sercos_queue_setup - argument of SERCOS_IOC_QUEUE
 * @generation: the layout that the caller works with
 * @depth: slots; a power of two from 2 on, or 0 for no queue
 * @reserved: must be 0
 */
struct sercos_queue_setup {
	__u32 generation;
	__u32 depth;
	__u64 reserved[2];
};

#define SERCOS_IOC_MAGIC 0xb9

/*
 * Become the ring's owner, with a zeroed command area. Needs the device open for
 * writing. Fails with EBUSY while another open file is the owner.
 */
#define SERCOS_IOC_CLAIM _IO(SERCOS_IOC_MAGIC, 0x80)

/* Give the ring up, as closing the file does: drives that are on are stopped. */
#define SERCOS_IOC_RELEASE _IO(SERCOS_IOC_MAGIC, 0x81)

/*
 * Commit, then sleep until there is feedback newer than @cycle.
 *
 * A commit is taken if it is the first to answer the current cycle; otherwise the command
 * area is left for the next. The owner's first commit, and the first after the watchdog
 * gave up on it, is never taken: it waits for fresh feedback, and from then on each cycle
 * needs an answer.
 *
 * Fails with ENETDOWN if the ring is not in CP4, ESTALE if @generation is not the ring's,
 * EPERM for a commit by another than the owner, ENODEV once the card is gone, and EINTR,
 * after which the same call may be repeated.
 */
#define SERCOS_IOC_CYCLE _IOW(SERCOS_IOC_MAGIC, 0x82, struct sercos_cycle)

/*
 * The same for several rings in step, through the device of any of them: commit on each,
 * then sleep until each that has not failed has new feedback, all of one cycle.
 */
#define SERCOS_IOC_CYCLE_GROUP _IOWR(SERCOS_IOC_MAGIC, 0x83, struct sercos_group)

/*
 * Replace the owner's set-point queue by an empty one. From its first slot on, each cycle's
 * interrupt commits the slot of that cycle; one that was not filled in time is a miss.
 * SERCOS_CYCLE_COMMIT fails with EBUSY meanwhile. The queue ends when the ring leaves CP4.
 *
 * Fails with EBUSY while a drive is on, E2BIG past SERCOS_MAX_QUEUE_BYTES, and as above.
 */
#define SERCOS_IOC_QUEUE _IOW(SERCOS_IOC_MAGIC, 0x84, struct sercos_queue_setup)

#endif /* _UAPI_LINUX_SERCOS_H */
