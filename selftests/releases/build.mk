# SPDX-License-Identifier: GPL-2.0
#
# The library, the tool and the examples of each release, for sim/released_plain_test.sh.

release_commit = $(shell awk '$$1 == "$1" { print $$2 }' selftests/releases/list)

.PHONY: releases
selftests: releases
releases: $(patsubst %,$(O)/releases/%/.built,$(shell awk '/^[0-9]/ { print $$1 }' \
	selftests/releases/list))

# Each is built by its own Makefile, without optimisation to save time. If the history lacks the
# commit, the test skips; the next make looks again.
$(O)/releases/%/.built: selftests/releases/list
	$(say) RELEASE $(@D)
	$(Q)rm -rf $(@D) && mkdir -p $(@D)
	+$(Q)if git cat-file -e $(call release_commit,$*) 2>/dev/null; then \
		git archive $(call release_commit,$*) | tar -xC $(@D) && \
		$(MAKE) -s -C $(@D) O=build CFLAGS=-O0 LINUXCNC=no CARD_SOURCES= user >/dev/null && \
		touch $@; \
	else \
		touch $(@D)/no-history; \
	fi
