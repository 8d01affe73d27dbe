/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A ring for one test case.
 *
 * With sercos_sim the case gets a card of its own. The PCI card is there already, with
 * RIG_DRIVES, and its drives remember what earlier cases did to them.
 *
 * rig_stop() fails the case if the simulator has counted a violation, an early step, a torque cut
 * or unasked travel. A case that causes one on purpose says so: rig_door("expect torque_cuts 1").
 */
#ifndef SELFTESTS_RIG_H
#define SELFTESTS_RIG_H

#include <sercos/sercos.h>

#define RIG_DRIVES "generic@1-4"

#define S(number) (number)
#define P(number) (0x8000 | (number))

#define RING_1MS "[ring]\nbaud = 16\ncycle = 1000\n"
#define AXES_XY	 "[drive X]\naddress = 1\nmode = position\n[drive Y]\naddress = 2\nmode = position\n"

/* What a Beckhoff FC7502 was recorded starting, for RIG_DRIVES. */
#define RIG_RECORDED_AXIS(address)                                         \
	"[drive A" #address "]\naddress = " #address "\nmode = velocity\n" \
	"command = S-0-0036\nfeedback = S-0-0011, S-0-0051, P-0-0019\n"
#define RIG_RECORDED_RING                                                            \
	"[ring]\nbaud = 2\ncycle = 2000\n" RIG_RECORDED_AXIS(1) RIG_RECORDED_AXIS(2) \
		RIG_RECORDED_AXIS(3) RIG_RECORDED_AXIS(4)

/* Each case runs in a process of its own. */
extern struct rig {
	bool without_dma;   /* for the next card that is made */
	bool without_audit; /* for benchmarks, which overload the master on purpose */
	unsigned int id;
	struct sercos_ring *ring;
	struct sercos_loop *loop;
	struct sercos_error error;
} rig;

int rig_start(const char *drives);
void rig_stop(void);
void rig_remove_card(void);
bool rig_is_pci(void);
/* The size of a test of endurance: @brief in make test and on the debug kernel, else @full. */
unsigned int rig_size(unsigned int brief, unsigned int full);
__attribute__((format(printf, 2, 3))) int rig_up_to(unsigned int phase, const char *format, ...);
#define rig_up(...) rig_up_to(4, __VA_ARGS__)
void rig_become_real_time(void);
int rig_claim(void);
int rig_cycles(unsigned int count);
struct sercos_ring_status rig_status(void);
struct sercos_drive_status rig_drive(unsigned int address);
int64_t rig_read(unsigned int address, uint16_t idn);

/* The model's side door. A command that it refuses ends the case. */
__attribute__((format(printf, 1, 2))) const char *rig_door(const char *format, ...);
int64_t rig_key(const char *text, const char *key);
int64_t rig_seen(unsigned int address, const char *key);

#endif /* SELFTESTS_RIG_H */
