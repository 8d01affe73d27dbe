# SPDX-License-Identifier: GPL-2.0

# From scratch each time: Sphinx would not repeat the warnings of a page that it has cached.
.PHONY: docs
docs: | $(KSRC)/release setup-docs
	$(say) SPHINX $(O)/docs/html
	$(Q)SERCOS_KSRC=$(KSRC) $(PYTHON) -B -m sphinx -q -E -W --keep-going -b html \
		-D version=$(VERSION) -D release=$(VERSION) -d $(O)/docs/cache \
		Documentation $(O)/docs/html
