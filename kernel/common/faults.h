/* SPDX-License-Identifier: GPL-2.0 OR LGPL-2.1-or-later */
/*
 * Why a ring stopped by itself, in the same words for the kernel's log and the library.
 */
#ifndef SERCOS_COMMON_FAULTS_H
#define SERCOS_COMMON_FAULTS_H

const char *sercos_fault_words(unsigned int fault);

#endif /* SERCOS_COMMON_FAULTS_H */
