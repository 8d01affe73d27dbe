# SPDX-License-Identifier: GPL-2.0

# Unlike the other targets, this one installs LinuxCNC unless it is told not to.
DEB_LINUXCNC := $(if $(filter file,$(origin LINUXCNC)),yes,$(LINUXCNC))
DEB_PROFILES := $(if $(filter yes,$(DEB_LINUXCNC)),,pkg.sercos.nolinuxcnc)
DEB_SOURCES := Makefile Kbuild $(call find,selftests,%.mk) selftests/releases/list \
	$(filter-out %.o %.ko %.mod %.pyc,$(call find,Documentation debian include kernel lib tools,%))
DEB_TREE := $(O)/deb-source/sercos-$(VERSION)
DEB_STAMP := $(O)/deb-source/built-$(DEB_LINUXCNC)

.PHONY: deb
# Without the stamp here, make would not miss that of the other setting of LINUXCNC.
deb: $(DEB_STAMP) $(O)/deb/Packages

# dpkg-buildpackage writes into the tree and above it, so it gets a copy. Our settings must not
# reach it through the environment.
$(DEB_STAMP): $(DEB_SOURCES)
	@tools/vm/setup build man deb $(if $(DEB_PROFILES),,linuxcnc)
	$(say) DEB $(O)/deb
	$(Q)rm -rf $(@D) && mkdir -p $(DEB_TREE)
	@tar -c --no-recursion $(DEB_SOURCES) | tar -xC $(DEB_TREE)
	$(Q)(cd $(DEB_TREE) && umask 022 && env -i PATH=/usr/bin:/bin:/usr/sbin:/sbin HOME="$$PWD" \
		DEB_BUILD_OPTIONS="$$DEB_BUILD_OPTIONS" DEB_BUILD_PROFILES=$(DEB_PROFILES) \
		dpkg-buildpackage --build=binary --no-sign --no-pre-clean) >$(@D)/log 2>&1 || \
		{ tail -n 40 $(@D)/log; echo 'The whole log is $(@D)/log.'; false; }
	@touch $@

# The index makes the directory a source for apt.
$(O)/deb/Packages: $(DEB_STAMP)
	$(Q)rm -rf $(@D) && mkdir -p $(@D) && cp $(<D)/*.deb $(<D)/*.changes $(<D)/*.buildinfo $(@D)
	$(Q)cd $(@D) && dpkg-scanpackages . >$(@F) 2>/dev/null
	@ls $(@D)/*.deb
