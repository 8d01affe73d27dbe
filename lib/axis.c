// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * Setting an axis up, and again after a run-up.
 */
#include <math.h>
#include <stdlib.h>
#include <unistd.h>

#include "axis.h"
#include "config.h"

/* Motion below this is taken for the noise of an axis that stands. */
#define NOISE_DEGREES 0.02
#define NOISE_MM      0.002
#define NOISE_COUNTS  2

static enum sercos_control_kind kind_of(int64_t mode)
{
	switch (sercos_mode_kind(mode < 0 ? 0 : mode)) {
	case MODE_KIND_NONE:
		return SERCOS_CONTROLS_NOTHING;
	case MODE_KIND_TORQUE:
		return SERCOS_CONTROLS_TORQUE;
	case MODE_KIND_VELOCITY:
		return SERCOS_CONTROLS_VELOCITY;
	case MODE_KIND_POSITION:
		return SERCOS_CONTROLS_POSITION;
	default:
		return SERCOS_CONTROLS_OTHER;
	}
}

/* Secondary modes count only if the ring file names them, as the kernel's guard must know them. */
static int read_modes(struct sercos_axis *axis, const struct sercos_drive_status *status,
		      struct sercos_error *error)
{
	bool fixed = status->quirks & SERCOS_QUIRK_FIXED_LAYOUT;
	int64_t primary = status->mode[0];

	for (int i = 1; i < AXIS_MODES; i++)
		axis->kind[i] = kind_of(fixed ? 0 : status->mode[i]);

	if (primary < 0 && !fixed) {
		int ret = sercos_read_optional(&axis->ring, axis->address, IDN_PRIMARY_MODE,
					       &primary, error);

		if (ret < 0)
			return ret;
	}
	if (primary < 0 && axis->drive->known[FIELD_POSITION_COMMAND])
		primary = MODE_POSITION;
	else if (primary < 0 && axis->drive->known[FIELD_VELOCITY_COMMAND])
		primary = MODE_VELOCITY;
	axis->kind[0] = kind_of(primary);

	axis->external_modes = 0;
	for (int i = 0; i < AXIS_MODES; i++)
		if (sercos_mode_loop(i ? status->mode[i] : primary) == MODE_POSITION_EXTERNAL)
			axis->external_modes |= 1U << i;
	return 0;
}

static int read_on_delay(struct sercos_axis *axis, struct sercos_error *error)
{
	int64_t tenths_of_ms = 0;
	int ret = sercos_read_optional(&axis->ring, axis->address, IDN_ON_DELAY, &tenths_of_ms,
				       error);

	axis->on_delay_ns = (uint16_t)tenths_of_ms * MS / 10;
	return ret < 0 ? ret : 0;
}

static int64_t noise_of(const struct sercos_units *units)
{
	bool rotary = sercos_units_natural(units, SERCOS_QUANTITY_POSITION) == SERCOS_UNIT_DEGREE;
	double weight;

	if (sercos_units_weight(units, SERCOS_QUANTITY_POSITION,
				rotary ? SERCOS_UNIT_DEGREE : SERCOS_UNIT_MM, SERCOS_SIDE_AXIS,
				&weight, NULL))
		return NOISE_COUNTS;
	return llround(fmin(fmax((rotary ? NOISE_DEGREES : NOISE_MM) / weight, NOISE_COUNTS),
			    INT32_MAX));
}

static int read_units(struct sercos_axis *axis, struct sercos_error *error)
{
	struct sercos_field *const *known = axis->drive->known;
	struct sercos_units *units;
	int ret = sercos_units_read(&axis->ring, axis->address, &units, error);

	if (ret)
		return ret;
	axis->units = *units;
	sercos_units_free(units);
	axis->modulo = sercos_units_modulo(&axis->units);
	axis->motion.noise = noise_of(&axis->units);

	/* Counts in place of the unit that the scaling names would move the axis wrongly. */
	if (known[FIELD_POSITION] &&
	    sercos_units_check(&axis->units, known[FIELD_POSITION]->idn, error)) {
		sercos_error_prefix(error, "has no usable position: ");
		sercos_drive_blame(axis->drive, error);
		return -EDOM;
	}
	if (known[FIELD_POSITION_COMMAND] && known[FIELD_POSITION] &&
	    sercos_units_polarity(&axis->units, IDN_POSITION_COMMAND) !=
		    sercos_units_polarity(&axis->units, known[FIELD_POSITION]->idn))
		return sercos_axis_refuse(
			axis, error, -EDOM,
			"would jump when enabled: S-0-0055 inverts only one of position command and feedback");
	return 0;
}

/* Some drives signal no change until their masks are written; others have none. */
static int start_watching(struct sercos_axis *axis, const struct sercos_drive_status *status,
			  struct sercos_error *error)
{
	static const uint8_t all[2] = { 0xff, 0xff };
	struct watch *watch = &axis->watch;
	struct sercos_error cause;
	int ret = 0;

	for (uint16_t idn = IDN_CLASS2_MASK; !ret && idn <= IDN_CLASS3_MASK; idn++)
		ret = sercos_unless_refused(sercos_write(&axis->ring, axis->address, idn,
							 SERCOS_ELEMENT_DATA, all, sizeof(all),
							 &cause),
					    &cause, error);
	if (ret)
		return ret;

	sercos_diagnostics_begin(&watch->fetched, status);
	ret = sercos_diagnostics_update(&axis->ring, axis->address, ALL_CLASSES, &watch->fetched,
					error);
	watch->current = watch->fetched;
	watch->changes++;
	watch->status = status->status;
	watch->wanted = 0;
	watch->pending = 0;
	atomic_store(&watch->asked, 0);
	atomic_store(&watch->answered, false);
	sercos_axis_read_homed(axis);
	return ret;
}

/* A unit that the application has got used to is never swapped for another behind its back. */
static int load(struct sercos_axis *axis, bool first, struct sercos_error *error)
{
	struct sercos_drive_status status;
	int ret;

	ret = sercos_get_drive(&axis->ring, axis->address, &status, error);
	if (!ret)
		ret = read_units(axis, error);
	for (int quantity = 0; !ret && quantity < QUANTITIES; quantity++)
		ret = sercos_axis_set_unit(axis, quantity,
					   first ? sercos_units_natural(&axis->units, quantity) :
						   axis->unit[quantity],
					   error);
	if (!ret)
		ret = read_modes(axis, &status, error);
	if (!ret)
		ret = read_on_delay(axis, error);
	if (!ret)
		ret = sercos_axis_read_foreign(axis, error);
	if (!ret)
		ret = start_watching(axis, &status, error);
	if (!ret)
		ret = sercos_worker_start(axis, error);
	if (ret)
		return ret;

	axis->online = true;
	sercos_motion_rebase(axis);
	return 0;
}

/* Waits for the axis's reset to end. Returns whether there was one; a reload must follow. */
bool sercos_axis_end_reset(struct sercos_axis *axis)
{
	if (sercos_axis_job(axis) != SERCOS_JOB_RESET)
		return false;
	sercos_axis_lose(axis);
	sercos_worker_stop(axis);
	return true;
}

/* After sercos_loop_refresh() has taken up a layout. */
int sercos_axis_reload(struct sercos_axis *axis, struct sercos_error *error)
{
	sercos_axis_lose(axis);
	sercos_worker_stop(axis);
	return axis->drive->index < 0 || is_left_out(axis->drive) ? 0 : load(axis, false, error);
}

static int check_drive(const struct sercos_drive *drive, struct sercos_error *error)
{
	const struct sercos_loop *loop = drive->loop;

	if (!loop->owner)
		return fail(error, -EPERM, "an observer cannot command an axis");
	if (drive->index < 0)
		return sercos_loop_fail(-ESTALE, error);
	if (is_left_out(drive))
		return sercos_drive_fail_left_out(drive, error);
	if (drive->axis)
		return fail(error, -EBUSY, "drive %u is an axis already", drive->address);
	for (unsigned int i = 0; i < loop->count; i++)
		if (!sercos_drive_is_off(loop->by_index[i]))
			return fail(error, -EBUSY, "cannot open an axis while drive %u is on",
				    loop->by_index[i]->address);
	return 0;
}

int sercos_axis_open(struct sercos_drive *drive, struct sercos_axis **axis,
		     struct sercos_error *error)
{
	const struct sercos_ring *ring;
	struct sercos_axis *new;
	int ret;

	if (!drive)
		return fail(error, -ENOENT, "the loop has no such drive");
	ret = check_drive(drive, error);
	if (ret)
		return ret;
	new = calloc(1, sizeof(*new));
	if (!new)
		return fail_memory(error);

	ring = drive->loop->ring;
	new->ring.id = ring->id;
	new->ring.family = ring->family;
	new->ring.fd = ring->fd;
	memcpy(new->ring.path, ring->path, sizeof(ring->path));
	new->drive = drive;
	new->process = getpid();
	new->address = drive->address;
	sem_init(&new->wake, 0, 0);

	ret = load(new, true, error);
	if (ret) {
		sercos_axis_close(new);
		return ret;
	}
	drive->axis = new;
	*axis = new;
	return 0;
}

void sercos_axis_close(struct sercos_axis *axis)
{
	if (!axis)
		return;
	/* In a child, the command area is still the parent's. */
	if (axis->process == getpid()) {
		sercos_drive_disable(axis->drive);
		atomic_store(&axis->abandon, true);
		sercos_worker_stop(axis);
	}
	axis->drive->axis = NULL;
	sem_destroy(&axis->wake);
	free(axis);
}

struct sercos_drive *sercos_axis_drive(const struct sercos_axis *axis)
{
	return axis->drive;
}

const struct sercos_units *sercos_axis_units(const struct sercos_axis *axis)
{
	return &axis->units;
}

int sercos_axis_set_unit(struct sercos_axis *axis, enum sercos_quantity quantity,
			 enum sercos_unit unit, struct sercos_error *error)
{
	const struct sercos_units *units = &axis->units;
	enum sercos_unit natural = sercos_units_natural(units, quantity);
	double weight, natural_weight, rate;
	int ret = sercos_units_weight(units, quantity, unit, SERCOS_SIDE_AXIS, &weight, error);

	if (ret) {
		sercos_error_prefix(error, "has ");
		sercos_drive_blame(axis->drive, error);
		return ret;
	}
	axis->unit[quantity] = unit;
	axis->weight[quantity] = weight;
	if (quantity != SERCOS_QUANTITY_VELOCITY)
		return 0;

	/* By way of the natural unit, so that it also works for counts. */
	axis->rate = NAN;
	if (!sercos_units_rate(units, natural, &rate, NULL) &&
	    !sercos_units_weight(units, quantity, natural, SERCOS_SIDE_AXIS, &natural_weight, NULL))
		axis->rate = rate / natural_weight * weight;
	return 0;
}

enum sercos_unit sercos_axis_unit(const struct sercos_axis *axis, enum sercos_quantity quantity)
{
	return (size_t)quantity < QUANTITIES ? axis->unit[quantity] : SERCOS_UNIT_COUNTS;
}
