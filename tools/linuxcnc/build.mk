# SPDX-License-Identifier: GPL-2.0

HAL_SOURCES := $(wildcard tools/linuxcnc/*.c)
HAL_MODULE := $(O)/linuxcnc/sercos.so
HAL_MAN_PAGE := $(O)/man/sercos.9
HAL_FLAGS := -shared -Wl,--version-script=tools/linuxcnc/exports.map
# LinuxCNC looks for modules nowhere else.
HALDIR ?= $(if $(SYSTEM_PREFIX),/usr,$(PREFIX))/lib/linuxcnc/modules

includes/tools/linuxcnc := $(PUBLIC_INCLUDES) -isystem /usr/include/linuxcnc -DRTAPI -DUSPACE

$(call objects,$(HAL_SOURCES)) $(call objects,$(HAL_SOURCES),lint): | setup-linuxcnc

# No run path: LinuxCNC's loader is set-user-id, and takes libsercos from the system alone.
$(HAL_MODULE): $(call objects,$(HAL_SOURCES)) $(O)/libsercos.so tools/linuxcnc/exports.map
	$(call link,$(HAL_FLAGS) -lm -pthread)

ifeq ($(LINUXCNC),yes)
user: $(HAL_MODULE)
man: $(HAL_MAN_PAGE)
install-files: install-linuxcnc
endif

.PHONY: install-linuxcnc
install-linuxcnc: $(HAL_MODULE) $(HAL_MAN_PAGE)
	$(say) INSTALL '$(DESTDIR)$(HALDIR)/sercos.so'
	$(Q)install -Dm644 -t '$(DESTDIR)$(HALDIR)' $(HAL_MODULE)
	$(Q)install -Dm644 -t '$(DESTDIR)$(DOCDIR)/examples/linuxcnc' tools/linuxcnc/mill/*
	$(Q)install -Dm644 -t '$(DESTDIR)$(MANDIR)/man9' $(HAL_MAN_PAGE)
