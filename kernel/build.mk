# SPDX-License-Identifier: GPL-2.0

KERNELS := 6.1 6.12 6.1-stock 6.12-stock
# make lint leaves these out, so a warning fails their ordinary build.
STRICT_KERNELS := newest arm64
# DKMS finds the kernels itself, and knows no DESTDIR.
ifndef DKMS
DKMS := $(if $(KDIR)$(DESTDIR),no,$(if $(wildcard /usr/sbin/dkms /usr/bin/dkms),yes,no))
endif
KDIR ?= /lib/modules/$(shell uname -r)/build

ifneq ($(filter-out $(KERNELS) $(STRICT_KERNELS) debug,$(KERNEL)),)
$(error KERNEL=$(KERNEL) is not one of: $(KERNELS) $(STRICT_KERNELS) debug)
endif

MODULE_SOURCES := Kbuild $(call find,kernel,%.c %.h %/Kbuild) \
	$(call find,include/linux include/uapi,%.h)

# $(call kbuild,HEADERS,TREE,ARGUMENTS)
# kbuild writes beside the sources, so it gets a tree of links to them. BTF would need pahole.
define kbuild
	@mkdir -p $(addprefix $2/,$(sort $(dir $(MODULE_SOURCES))))
	@find $2 -xtype l -delete
	@for file in $(MODULE_SOURCES); do [ -L $2/$$file ] || ln -s $(CURDIR)/$$file $2/$$file; done
	+$(Q)$(MAKE) -C $1 M=$(abspath $2) CONFIG_DEBUG_INFO_BTF_MODULES= $3
endef

$(O)/modules/%/.built: $(MODULE_SOURCES) $(CACHE)/%/release | setup-modules
	$(call kbuild,$(CACHE)/$*/headers,$(@D), \
		$(if $(filter $*,$(STRICT_KERNELS)),W=1 KCFLAGS='-Werror -g0') modules)
	@touch $@

$(O)/modules/arm64/.built: | setup-arm64
.PHONY: setup-arm64
setup-arm64:
	@tools/vm/setup arm64

# The debug kernel counts the lines that the master runs; see make coverage.
DEBUG_KERNEL := $(CACHE)/$(shell tools/vm/fetch --debug)
PROFILED := $(notdir $(filter kernel/core/%.c kernel/sercon/%.c,$(MODULE_SOURCES)))
# The model is no part of the driver, and the host's tests run it under ASan.
UNCHECKED := $(patsubst kernel/sim/%,%,$(filter kernel/sim/model/%.c,$(MODULE_SOURCES)))

$(O)/modules/debug/.built: $(MODULE_SOURCES) $(DEBUG_KERNEL)/release | setup-modules
	$(call kbuild,$(DEBUG_KERNEL)/headers,$(@D),CC=gcc-12 $(PROFILED:%.c=GCOV_PROFILE_%.o=y) \
		$(UNCHECKED:%.c=KASAN_SANITIZE_%.o=n) modules)
	@touch $@

.PHONY: modules no-headers
ifneq ($(KERNEL),)
all: modules
modules: $(O)/modules/$(KERNEL)/.built
else ifneq ($(wildcard $(KDIR)/Makefile),)
all: modules
modules:
	$(call kbuild,$(KDIR),$(O)/modules/host,modules)
else
all: no-headers
modules: no-headers
	@false
endif

no-headers:
	@echo 'Modules left out: no kernel headers in $(KDIR) (set KDIR, or see make help).'

.PHONY: install-dkms install-modules
ifeq ($(DKMS),yes)
install-files: install-dkms
else ifeq ($(wildcard $(KDIR)/Makefile),)
install-files: no-headers
else
install-files: install-modules
endif

# $(call dkms_source,PACKAGE,FILES)
define dkms_source
	$(Q)for file in $2; do \
		install -Dm644 $$file '$(DESTDIR)/usr/src/$1-$(VERSION)'/$$file || exit; \
	done
	$(Q)$(FILL_IN) kernel/dkms/$1.conf.in >'$(DESTDIR)/usr/src/$1-$(VERSION)/dkms.conf'
endef

install-dkms:
	$(call dkms_source,sercos,$(filter-out kernel/sim/%,$(MODULE_SOURCES)))
	$(Q)install -m755 kernel/dkms/save-symvers '$(DESTDIR)/usr/src/sercos-$(VERSION)'
	$(call dkms_source,sercos-sim,$(filter Kbuild include/% kernel/sim/%,$(MODULE_SOURCES)))

install-modules: $(if $(KERNEL),,modules)
	$(if $(KERNEL),$(error KERNEL= builds for a guest; name the headers to install for with KDIR=))
	$(Q)release=$$(PATH=$$PATH:/usr/sbin:/sbin modinfo -F vermagic \
		$(O)/modules/host/kernel/core/sercos.ko) && \
	install -Dm644 -t '$(DESTDIR)'/lib/modules/$${release%% *}/updates/sercos \
		$(O)/modules/host/kernel/*/*.ko
