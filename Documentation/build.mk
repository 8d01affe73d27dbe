# SPDX-License-Identifier: GPL-2.0

# From scratch each time: Sphinx would not repeat the warnings of a page that it has cached.
.PHONY: docs
docs: | $(KSRC)/release setup-docs
	$(say) SPHINX $(O)/docs/html
	$(Q)SERCOS_KSRC=$(KSRC) $(PYTHON) -B -m sphinx -q -E -W --keep-going -b html \
		-D version=$(VERSION) -D release=$(VERSION) -d $(O)/docs/cache \
		Documentation $(O)/docs/html

COMPLETIONDIR ?= $(PREFIX)/share/bash-completion/completions
MAN_PAGES := $(addprefix $(O)/man/,sercos.1 libsercos.3 sercos-ring.5 sercos.7)

.PHONY: man install-man install-completion
man: $(MAN_PAGES)

$(MAN_PAGES) $(HAL_MAN_PAGE): Documentation/mkman $(call find,Documentation,%.rst) \
		$(wildcard include/sercos/*.h) tools/examples/minimal.c Makefile | setup-man
	$(say) MAN $@
	@mkdir -p $(@D)
	$(Q)$(PYTHON) -B $< $(VERSION) $@

# With the rest, so that "sudo make install" leaves no files of root's in the build directory.
all: man
install-files: install-man install-completion

install-man: $(MAN_PAGES)
	$(say) INSTALL '$(DESTDIR)$(MANDIR)'
	$(Q)for page in $^; do \
		install -Dm644 -t '$(DESTDIR)$(MANDIR)'/man$${page##*.} $$page || exit; \
	done

install-completion:
	$(say) INSTALL '$(DESTDIR)$(COMPLETIONDIR)/sercos'
	$(Q)install -Dm644 tools/sercos/completion.bash '$(DESTDIR)$(COMPLETIONDIR)/sercos'
