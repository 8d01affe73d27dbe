/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * libsercos: the one header that an application includes.
 */
#ifndef LIBSERCOS_SERCOS_H
#define LIBSERCOS_SERCOS_H

#include <sercos/axis.h>
#include <sercos/config.h>
#include <sercos/diag.h>
#include <sercos/drive.h>
#include <sercos/error.h>
#include <sercos/idn.h>
#include <sercos/job.h>
#include <sercos/loop.h>
#include <sercos/memory.h>
#include <sercos/monitor.h>
#include <sercos/params.h>
#include <sercos/plan.h>
#include <sercos/recorder.h>
#include <sercos/request.h>
#include <sercos/ring.h>
#include <sercos/service.h>
#include <sercos/text.h>
#include <sercos/units.h>
#include <sercos/value.h>

#ifdef __cplusplus
extern "C" {
#endif

/**
 * sercos_version() - get the version of the library in use
 *
 * Return: a text such as "0.1.0".
 */
const char *sercos_version(void);

#ifdef __cplusplus
}
#endif

#endif /* LIBSERCOS_SERCOS_H */
