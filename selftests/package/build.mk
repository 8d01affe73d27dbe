# SPDX-License-Identifier: GPL-2.0

# What the guest of the configuration "package" takes from the host.
.PHONY: package-test-files
package-test-files: deb man $(CACHE)/dkms/release $(O)/package/6.1.cached $(O)/package/6.12.cached

$(O)/package/%.cached: $(MODULE_SOURCES) $(wildcard kernel/dkms/*) selftests/package/fill-cache \
		selftests/package/kernel.sh $(CACHE)/%/release | setup-modules setup-package
	$(say) CCACHE $@
	$(Q)rm -rf $(@D)/$* && $(MAKE) install-dkms DESTDIR=$(@D)/$*
	+$(Q)selftests/package/fill-cache $(CACHE)/$* $(abspath $(@D)/$* $(@D)/ccache)
	@rm -rf $(@D)/$* && touch $@
