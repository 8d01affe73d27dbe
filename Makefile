# SPDX-License-Identifier: GPL-2.0
#
# Settings and shared rules. Each part of the tree has its rules in a build.mk beside it, and
# finds its sources by wildcard. The kernel's build system reads Kbuild, not this file.

VERSION := 0.2.0

O ?= build
override O := $(patsubst $(CURDIR)/%,%,$(abspath $(O)))
export O

PREFIX ?= /usr/local
BINDIR ?= $(PREFIX)/bin
LIBDIR ?= $(PREFIX)/lib
INCLUDEDIR ?= $(PREFIX)/include
MANDIR ?= $(PREFIX)/share/man
DOCDIR ?= $(PREFIX)/share/doc/sercos
UDEVDIR ?= $(PREFIX)/lib/udev/rules.d
UNITDIR ?= $(PREFIX)/lib/systemd/system
# Only an install for the whole system puts files where other programs look for them.
SYSTEM_PREFIX := $(filter /usr /usr/local,$(abspath $(PREFIX)))
SYSCONFDIR ?= $(if $(SYSTEM_PREFIX),,$(PREFIX))/etc
LINUXCNC ?= $(if $(wildcard /usr/include/linuxcnc/hal.h),yes,no)

CFLAGS ?= -O2 -g
PKG_CONFIG ?= pkg-config
# Debian's Python modules are installed for this one, whatever comes first on PATH.
PYTHON ?= /usr/bin/python3

MAKEFLAGS += --no-builtin-rules --no-print-directory
ifeq ($(MAKELEVEL)$(filter clean,$(MAKECMDGOALS)),0)
MAKEFLAGS += -j$(shell nproc)
endif
# An O= from our command line means something else to the kernel's build system.
MAKEOVERRIDES :=

.DELETE_ON_ERROR:
.SECONDARY:

ifeq ($(V),1)
Q :=
say := @:
else
Q := @
say := @printf '  %-7s %s\n'
endif

CACHE := $(shell tools/vm/fetch --root)
KSRC := $(CACHE)/source

# $(call find,DIRECTORIES,PATTERN): the matching files at any depth, less what kbuild generates.
find = $(sort $(filter-out %.mod.c,$(foreach entry,$(wildcard $(addsuffix /*,$1)), \
	$(filter $2,$(entry)) $(call find,$(entry),$2))))
# $(call objects,SOURCES[,FLAVOUR])
objects = $(patsubst %.c,$(O)/$(or $2,obj)/%.o,$1)

# The kselftest harness defines functions that have no prototype.
WARNINGS = -Wall -Wextra -Wshadow -Wstrict-prototypes \
	$(if $(filter selftests/%_test.c,$<),,-Wmissing-prototypes)
SANITIZE := -fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer

# $(call cppflags,SOURCE): each fragment sets includes/DIRECTORY; the nearest one above counts.
includes = $(if $1,$(or $(includes/$1),$(call includes,$(patsubst %/,%,$(filter-out ./,$(dir $1))))))
cppflags = -std=gnu11 -D_GNU_SOURCE -DSERCOS_VERSION='"$(VERSION)"' $(call includes,$1) $(CPPFLAGS)

define compile
	$(say) CC $@
	@mkdir -p $(@D)
	$(Q)$(CC) $(call cppflags,$<) $(WARNINGS) -fPIC $(CFLAGS) $1 -MMD -MP -c -o $@ $<
endef

define link
	$(say) LD $@
	@mkdir -p $(@D)
	$(Q)$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $(filter %.o %.a %.so,$^) -Wl,--as-needed $1
endef

define archive
	$(say) AR $@
	@mkdir -p $(@D)
	$(Q)rm -f $@ && $(AR) qcs $@ $(filter %.o,$^)
endef

.PHONY: all user demo clean help
all: user

$(O)/obj/%.o: %.c Makefile | setup-build
	$(call compile)

$(O)/san/%.o: %.c Makefile | setup-build
	$(call compile,$(SANITIZE))

SETUP_JOBS := $(addprefix setup-,build modules vm test fuzz docs man format lint linuxcnc package)
.PHONY: $(SETUP_JOBS)
$(SETUP_JOBS): setup-%:
	@tools/vm/setup $*

$(CACHE)/%/release:
	@tools/vm/fetch $* >/dev/null

include lib/build.mk
include kernel/build.mk
include tools/build.mk
-include tools/linuxcnc/build.mk
include selftests/build.mk
include selftests/fuzz/build.mk
include selftests/releases/build.mk
include tools/bench/build.mk
include Documentation/build.mk
include tools/install/build.mk
include debian/build.mk
include selftests/package/build.mk
include tools/lint/build.mk
-include $(call find,$(O)/obj $(O)/san $(O)/libfuzzer,%.d)

demo:
	@tools/vm/setup build modules fetch vm
	@$(MAKE) guest KERNEL=6.1
	tools/vm/run --pci 's700@1 bmaxx@2 v-regler@3' -- \
		$(O)/examples/circle tools/examples/mixed.ini

# By name, so that a mistaken O= cannot take anything else with it.
clean:
	$(Q)rm -rf $(addprefix $(O)/,obj san libfuzzer fuzz modules guest examples selftests test docs lint \
		arm64 releases man deb deb-source package linuxcnc libsercos.* sercos sercos-card \
		sercos-bench bench.json .lock)
	$(Q)[ ! -d $(O) ] || rmdir --ignore-fail-on-non-empty $(O)

help:
	@echo 'make            library, tool and examples; the modules too, given kernel headers'
	@echo 'make install    install those (DESTDIR, PREFIX); the modules through DKMS if it is there'
	@echo 'make uninstall  remove what make install put there'
	@echo 'make deb        Debian packages, in $(O)/deb; LINUXCNC=no leaves that one out'
	@echo 'make modules    the modules, for the running kernel, for KDIR=HEADERS, or for'
	@echo '                KERNEL=6.1, 6.12 (real-time), 6.1-stock, 6.12-stock, newest or arm64'
	@echo 'make demo       boot a guest with a PCI card, home three drives and draw a circle'
	@echo 'make test       the host tests, and each kind of guest once; pick with ONLY=PATTERN'
	@echo '                and CONFIGS="host 6.1-sim ..."'
	@echo 'make test-all   the tests at full size, on every kernel, card variant and package'
	@echo 'make coverage   a short run on the debug kernel, and the lines of the driver that ran'
	@echo 'make fuzz       each fuzzer for FUZZ_SECONDS (600); pick with ONLY=PATTERN'
	@echo 'make soak       SOAK_CYCLES (5000000) cycles with random faults'
	@echo 'make bench      speed and memory beside their targets; pick with ONLY=PATTERN'
	@echo 'make lint       all static checks; pick with FILES="..." or run one of'
	@echo '$(LINTERS)' | fmt -w 70 | sed 's/^/                /'
	@echo 'make format     lay out the C files (FILES="..." for some)'
	@echo 'make regen      generate the netlink header from its YAML spec'
	@echo 'make abi        renew the description that make lint holds the library to'
	@echo 'make man        the man pages, in $(O)/man'
	@echo 'make docs       the manual, in $(O)/docs/html'
	@echo 'make clean      remove what was built'
	@echo
	@echo 'O=DIR builds in DIR (now: $(O)). V=1 shows the commands.'
	@echo 'Missing Debian packages are named, then installed with apt-get.'
