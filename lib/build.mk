# SPDX-License-Identifier: GPL-2.0

LIB_SOURCES := $(wildcard lib/*.c kernel/common/*.c)
LIB_PACKAGES := libnl-genl-3.0 inih expat
LIB_LIBS = $(shell $(PKG_CONFIG) --libs $(LIB_PACKAGES)) -lm -pthread
SONAME := libsercos.so.0

PUBLIC_INCLUDES := -Iinclude -Iinclude/uapi
includes/kernel/common := $(PUBLIC_INCLUDES) -Ikernel/common
includes/lib = $(includes/kernel/common) -Ilib \
	$(patsubst -I%,-isystem %,$(shell $(PKG_CONFIG) --cflags $(LIB_PACKAGES)))

SHARED_FLAGS := -shared -Wl,-soname,$(SONAME),--version-script=lib/libsercos.map,-z,defs

$(O)/libsercos.so.$(VERSION): $(call objects,$(LIB_SOURCES)) lib/libsercos.map
	$(call link,$(SHARED_FLAGS) $(LIB_LIBS))

$(O)/libsercos.so: $(O)/libsercos.so.$(VERSION)
	$(Q)ln -sf $(<F) $(O)/$(SONAME)
	$(Q)ln -sf $(SONAME) $@

$(O)/libsercos.a: $(call objects,$(LIB_SOURCES))
	$(archive)

ifneq ($(wildcard lib/libsercos.map),)
user: $(O)/libsercos.so $(O)/libsercos.a
endif

.PHONY: install-lib
install-files: install-lib
install-lib: $(O)/libsercos.so $(O)/libsercos.a
	$(Q)install -Dm644 -t '$(DESTDIR)$(LIBDIR)' $(O)/libsercos.so.$(VERSION) $(O)/libsercos.a
	$(Q)cp -P $(O)/$(SONAME) $(O)/libsercos.so '$(DESTDIR)$(LIBDIR)'
	$(Q)install -Dm644 -t '$(DESTDIR)$(INCLUDEDIR)/sercos' include/sercos/*.h
	$(Q)install -Dm644 -t '$(DESTDIR)$(INCLUDEDIR)/linux' include/uapi/linux/*.h
	$(Q)install -d '$(DESTDIR)$(LIBDIR)/pkgconfig'
	$(Q)$(FILL_IN) -e '/^#/d' lib/libsercos.pc.in >'$(DESTDIR)$(LIBDIR)/pkgconfig/libsercos.pc'
