# SPDX-License-Identifier: GPL-2.0
#
# Each part of the tree adds to install-files, which only fills a DESTDIR. make install has it fill
# a scratch one, then copies from there and keeps the list that make uninstall goes by.

MANIFEST = $(abspath $(PREFIX)/share/sercos/installed)
WIRESHARKDIR ?= $(firstword $(if $(SYSTEM_PREFIX),$(wildcard /usr/lib/*/wireshark/plugins \
	/usr/lib64/wireshark/plugins)) $(LIBDIR)/wireshark/plugins)

FILL_IN = sed $(foreach name,VERSION PREFIX BINDIR LIBDIR INCLUDEDIR SYSCONFDIR LIB_PACKAGES, \
	-e 's|@$(name)@|$($(name))|g')
INSTALLER = tools/install/apply $(if $(SYSTEM_PREFIX),-s) -d '$(DESTDIR)' -m '$(MANIFEST)'

.PHONY: install uninstall install-files install-system install-manual
install: $(filter all user,$(MAKECMDGOALS))
	$(if $(filter-out /%,$(PREFIX)),$(error PREFIX must be one absolute path, without spaces))
	+@stage=$$(mktemp -d) && trap 'rm -rf "$$stage"' EXIT && umask 022 && \
		$(MAKE) install-files DESTDIR="$$stage" DKMS=$(DKMS) && \
		$(if $(findstring n,$(firstword -$(MAKEFLAGS))),echo) $(INSTALLER) install "$$stage"

uninstall:
	$(Q)$(INSTALLER) uninstall

install-files: install-system install-manual
install-system:
	$(Q)install -Dm644 -t '$(DESTDIR)$(UDEVDIR)' tools/udev/60-sercos.rules
	$(Q)install -d '$(DESTDIR)$(UNITDIR)' '$(DESTDIR)$(SYSCONFDIR)/sercos'
	$(Q)$(FILL_IN) tools/systemd/sercos@.service.in >'$(DESTDIR)$(UNITDIR)/sercos@.service'
	$(Q)install -Dm644 tools/install/limits.conf \
		'$(DESTDIR)$(SYSCONFDIR)/security/limits.d/sercos.conf'
	$(Q)install -Dm644 -t '$(DESTDIR)$(WIRESHARKDIR)' tools/wireshark/sercos.lua

install-manual:
	$(Q)for file in $(call find,Documentation,%.rst %.svg %.yaml); do \
		install -Dm644 $$file '$(DESTDIR)$(DOCDIR)/manual/'$${file#Documentation/} || exit; \
	done
