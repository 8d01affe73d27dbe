// SPDX-License-Identifier: GPL-2.0
/*
 * sercos status, and the report with which the commands that change the phase end.
 */
#include <inttypes.h>

#include "tool.h"

#define NAME_WIDTH 12

const char *drive_state_text(const struct sercos_ring_status *ring,
			     const struct sercos_drive_status *drive)
{
	if (drive->left_out)
		return "left out";
	if (!drive->present)
		return "absent";
	if (drive->fault)
		return "FAULT";
	if (ring->phase < 3)
		return "present";

	switch (drive->status & SERCOS_STATUS_STATE) {
	case SERCOS_STATUS_OPERATING:
		return drive->enabled ? "enabled" : "braking";
	case SERCOS_STATUS_POWER_ON:
		return "disabled";
	case SERCOS_STATUS_LOGIC_READY:
		return "no power";
	default:
		return "not ready";
	}
}

enum colour drive_state_colour(const struct sercos_drive_status *drive)
{
	if (drive->fault)
		return COLOUR_BAD;
	return drive->enabled ? COLOUR_GOOD : COLOUR_PLAIN;
}

static json_t *json_count(uint64_t count)
{
	return json_integer((json_int_t)count);
}

static json_t *json_if(bool known, int64_t number)
{
	return known ? json_integer(number) : json_null();
}

static json_t *json_drive(const struct sercos_ring_status *ring,
			  const struct sercos_drive_status *drive)
{
	json_t *object = json_object();

	json_object_set_new(object, "address", json_integer(drive->address));
	json_object_set_new(object, "name", json_string(drive->name));
	json_object_set_new(object, "enabled", json_boolean(drive->enabled));
	json_object_set_new(object, "fault", json_boolean(drive->fault));
	json_object_set_new(object, "present", json_boolean(drive->present));
	json_object_set_new(object, "left_out", json_boolean(drive->left_out));
	json_object_set_new(object, "lost_master", json_boolean(lost_the_master(drive)));
	json_object_set_new(object, "identity", json_string(drive->identity));
	json_object_set_new(object, "model",
			    drive->model[0] ? json_string(drive->model) : json_null());
	json_object_set_new(object, "state", json_string(drive_state_text(ring, drive)));
	json_object_set_new(object, "stop",
			    drive->stop ? json_string(sercos_stop_text(drive->stop)) : json_null());
	json_object_set_new(object, "control", json_integer(drive->control));
	json_object_set_new(object, "status", json_integer(drive->status));
	json_object_set_new(object, "at_errors", json_count(drive->at_errors));
	json_object_set_new(object, "t1", json_if(drive->record, drive->t1));
	json_object_set_new(object, "max_step", json_if(drive->max_step, drive->max_step));
	json_object_set_new(object, "max_speed", json_if(drive->max_speed, drive->max_speed));
	json_object_set_new(object, "max_torque", json_if(drive->max_torque, drive->max_torque));
	json_object_set_new(object, "min_position",
			    json_if(drive->min_position != INT32_MIN, drive->min_position));
	json_object_set_new(object, "max_position",
			    json_if(drive->max_position != INT32_MAX, drive->max_position));
	json_object_set_new(object, "telegram", json_integer(drive->telegram));
	json_object_set_new(object, "command", json_layout(&drive->command));
	json_object_set_new(object, "feedback", json_layout(&drive->feedback));
	return object;
}

static const char *signal_name(const struct sercos_ring_status *ring)
{
	return ring->signal == SERCOS_SIGNAL_LIGHT ? "light" : "zeros";
}

json_t *json_status(const struct sercos_ring_status *ring, const struct sercos_drive_status *drives,
		    int count)
{
	json_t *object = json_object(), *list = json_array();
	char *break_text = describe_break(ring, drives, count);

	json_object_set_new(object, "ring", json_integer(ring->id));
	json_object_set_new(object, "phase", json_integer(ring->phase));
	json_object_set_new(object, "cycle", json_count(ring->cycle));
	json_object_set_new(object, "running", json_boolean(ring->running));
	json_object_set_new(object, "changing", json_boolean(ring->changing));
	json_object_set_new(object, "fault",
			    ring->fault ? json_string(sercos_fault_text(ring->fault)) :
					  json_null());
	json_object_set_new(object, "break", break_text ? json_string(break_text) : json_null());
	json_object_set_new(object, "signal",
			    ring->signal ? json_string(signal_name(ring)) : json_null());
	json_object_set_new(object, "card", json_string(ring->card));
	json_object_set_new(object, "dma", json_boolean(ring->features & SERCOS_FEATURE_DMA));
	json_object_set_new(object, "msi", json_boolean(ring->features & SERCOS_FEATURE_MSI));
	json_object_set_new(object, "baud", json_if(ring->baud, ring->baud));
	json_object_set_new(object, "cycle_ns", json_if(ring->cycle_ns, ring->cycle_ns));
	json_object_set_new(object, "t2", json_if(ring->planned, ring->t2));
	json_object_set_new(object, "t3", json_if(ring->planned, ring->t3));
	json_object_set_new(object, "t4", json_if(ring->planned, ring->t4));
	json_object_set_new(object, "window", json_if(ring->planned, ring->window));
	json_object_set_new(object, "owner", json_if(ring->owned, ring->owner));
	json_object_set_new(object, "missed", json_count(ring->missed));
	json_object_set_new(object, "latency_max_ns",
			    ring->latency_max_ns ? json_count(ring->latency_max_ns) : json_null());
	json_object_set_new(object, "latency_mean_ns",
			    ring->latency_max_ns ? json_count(ring->latency_mean_ns) : json_null());
	json_object_set_new(object, "margin_min_ns",
			    ring->timed ? json_integer(ring->margin_min_ns) : json_null());
	json_object_set_new(object, "in_step",
			    ring->follows ? json_boolean(ring->in_step) : json_null());
	json_object_set_new(object, "mst_errors", json_count(ring->mst_errors));
	json_object_set_new(object, "mdt_errors", json_count(ring->mdt_errors));
	for (int i = 0; i < count; i++)
		json_array_append_new(list, json_drive(ring, &drives[i]));
	json_object_set_new(object, "drives", list);
	free(break_text);
	return object;
}

void print_ring_summary(FILE *out, const struct sercos_ring_status *ring)
{
	if (ring->signal) {
		fprintf(out,
			"ring %u sends the test signal '%s' at %u Mbit/s, with the power for %u m\n",
			ring->id, signal_name(ring), ring->baud, ring->fibre_m);
		return;
	}
	if (!ring->running) {
		fprintf(out, "ring %u is down\n", ring->id);
		return;
	}
	fprintf(out, "ring %u is in CP%u%s: %u drive%s, %u Mbit/s", ring->id, ring->phase,
		ring->changing ? " and changing" : "", ring->drive_count,
		ring->drive_count == 1 ? "" : "s", ring->baud);
	if (ring->cycle_ns)
		fprintf(out, ", cycle %g us", ring->cycle_ns / 1000.0);
	putc('\n', out);
}

static void print_details(const struct sercos_ring_status *ring)
{
	if (ring->fault)
		printf("fault   %s\n", sercos_fault_text(ring->fault));
	printf("card    %s, %s%s\n", ring->card,
	       ring->features & SERCOS_FEATURE_DMA ? "DMA" : "dual-port RAM",
	       ring->features & SERCOS_FEATURE_MSI ? ", MSI" : "");
	if (ring->planned)
		printf("slots   t2 %u, t3 %u, t4 %u, window %u us\n", ring->t2, ring->t3, ring->t4,
		       ring->window);
	printf("cycles  %" PRIu64 ", missed %" PRIu64 "; lost MSTs %" PRIu64 ", lost MDTs %" PRIu64
	       "\n",
	       ring->cycle, ring->missed, ring->mst_errors, ring->mdt_errors);
	if (ring->latency_max_ns)
		printf("wake-up %.1f us on average, %.1f at worst\n",
		       (double)ring->latency_mean_ns / 1000, (double)ring->latency_max_ns / 1000);
	if (ring->timed)
		printf("margin  %.1f us at worst\n", (double)ring->margin_min_ns / 1000);
	if (ring->follows)
		printf("sync    %s\n", ring->in_step ? "in step" : "NOT in step");
	if (ring->owner)
		printf("owner   process %u\n", ring->owner);
	else
		printf("owner   %s\n", ring->owned ? "a process in another namespace" : "none");
}

static void print_drive(const struct sercos_ring_status *ring,
			const struct sercos_drive_status *drive)
{
	printf("%7u  ", drive->address);
	print_name(drive->name, NAME_WIDTH);
	printf("  %s%-9s%s  0x%04X   0x%04X  %8" PRIu64, colour(stdout, drive_state_colour(drive)),
	       drive_state_text(ring, drive), colour(stdout, COLOUR_PLAIN), drive->control,
	       drive->status, drive->at_errors);
	if (drive->stop)
		printf("  %s", sercos_stop_text(drive->stop));
	putchar('\n');
}

static void print_drives(const struct sercos_ring_status *ring,
			 const struct sercos_drive_status *drives, int count)
{
	bool lost = false, faulty = false;

	if (count)
		printf("\naddress  %-*s  state      control  status  lost ATs\n", NAME_WIDTH,
		       "name");
	for (int i = 0; i < count; i++) {
		print_drive(ring, &drives[i]);
		lost |= drives[i].stop && !drives[i].present;
		faulty |= drives[i].fault;
	}

	if (ring->running && !ring->changing && (lost || ring->fault))
		puts("\nMend the cause; then 'sercos phase 4' brings the ring back, with its drives disabled.");
	else if (ring->running && faulty)
		puts("\nMend the cause; then 'sercos reset DRIVE' lets each be enabled again.");
}

static void print_ring(const struct sercos_ring_status *ring,
		       const struct sercos_drive_status *drives, int count, bool in_full)
{
	char *break_text = describe_break(ring, drives, count);

	print_ring_summary(stdout, ring);
	if (break_text)
		printf("break   %s\n", break_text);
	free(break_text);
	if (in_full) {
		print_details(ring);
		print_drives(ring, drives, count);
		return;
	}
	for (int i = 0; ring->running && i < count; i++)
		if (drives[i].left_out)
			printf("drive %s is left out\n",
			       drive_label(drives[i].address, drives[i].name));
}

int report_ring(struct invocation *call, bool in_full)
{
	static struct sercos_drive_status drives[SERCOS_MAX_DRIVES];
	struct sercos_ring_status ring;
	int count;

	clear_progress();
	if (sercos_get_status(call->ring, &ring, &call->error))
		return failed(call);
	count = sercos_get_drives(call->ring, drives, ARRAY_SIZE(drives), &call->error);
	if (count < 0)
		return failed(call);

	if (call->json)
		return print_json(json_status(&ring, drives, count));
	print_ring(&ring, drives, count, in_full);
	return 0;
}

static int run_status(struct invocation *call)
{
	return open_ring(call) ? EXIT_FAILURE : report_ring(call, true);
}

DEFINE_COMMAND(status) = {
	.name = "status",
	.topic = TOPIC_WATCHING,
	.arguments = "",
	.summary = "show the state of the ring and its drives",
	.details = "Show the phase, the counters and the state of each drive. Needs no rights.",
	.run = run_status,
};
