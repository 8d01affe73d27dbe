/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Changing the phase from within a step of the run-up.
 */
#ifndef SERCOS_PHASE_H
#define SERCOS_PHASE_H

#include "job.h"

int sercos_job_switch(struct sercos_job *job, enum sercos_phase phase);

#endif /* SERCOS_PHASE_H */
