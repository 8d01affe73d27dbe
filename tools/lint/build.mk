# SPDX-License-Identifier: GPL-2.0
#
# The slow linters leave a stamp for each file that passed, and look again when it changes.

LINTERS := $(addprefix lint-,modules tidy checkpatch user abi format kernel-doc shell python lua \
	spec docs)
LINT := $(O)/lint

SPEC := Documentation/netlink/specs/sercos.yaml
GENERATED := include/uapi/linux/sercos_netlink.h

TREE := $(call find,include kernel lib tools selftests Documentation debian .ci,%)
ifdef FILES
CHOSEN := $(patsubst $(CURDIR)/%,%,$(abspath $(wildcard $(FILES)) $(call find,$(FILES),%)))
ifneq ($(strip $(foreach name,$(FILES),$(if $(wildcard $(name)),,$(name)))),)
$(error FILES names something that does not exist: $(FILES))
endif
else
CHOSEN := $(TREE)
endif

C_FILES := $(filter-out $(GENERATED),$(filter %.c %.h,$(CHOSEN)))
KERNEL_FILES := $(filter kernel/% include/linux/% include/uapi/%,$(C_FILES))
USER_SOURCES := $(filter $(C_FILES),$(LIB_SOURCES) $(MODEL_SOURCES) $(filter tools/%.c selftests/%.c,$(TREE)))
# $(call scripts,INTERPRETER-PATTERN)
scripts = $(shell grep -slIE '^\#!/.*[/ ]($1)$$' /dev/null $(filter-out %.c %.h %.rst,$(CHOSEN)))
SHELL_FILES = $(sort $(filter %.sh,$(CHOSEN)) $(call scripts,bash|sh))
LUA_FILES := $(filter %.lua,$(CHOSEN))
PYTHON_FILES = $(filter-out selftests/%,$(sort $(filter %.py,$(CHOSEN)) $(call scripts,python3)))

.PHONY: lint $(LINTERS) format regen abi
lint:
	@tools/vm/setup build modules fetch docs lint $(if $(filter tools/linuxcnc/%,$(CHOSEN)),linuxcnc)
	@$(MAKE) --keep-going --output-sync=target $(LINTERS)
	@echo 'lint: no findings'

# Advice to use what only the kernel has, or to shun what is proper in user space.
PORTABLE_IGNORES := PREFER_KERNEL_TYPES PREFER_DEFINED_ATTRIBUTE_MACRO PREFER_FALLTHROUGH BIT_MACRO \
	ARRAY_SIZE
USER_IGNORES := $(PORTABLE_IGNORES) STRCPY STRNCPY STRLCPY VOLATILE CAMELCASE SSCANF_TO_KSTRTO ENOSYS
CHECKPATCH_FLAGS = $(if $(filter $<,$(KERNEL_FILES)),--strict,$(USER_IGNORES:%=--ignore %)) \
$(if $(filter kernel/common/% kernel/sim/model/%,$<),$(PORTABLE_IGNORES:%=--ignore %)) \
	$(addprefix --ignore ,$(CHECKPATCH_IGNORES/$<))
# Macros that cannot be wrapped: arguments for a format, and those of the harness.
CHECKPATCH_IGNORES/kernel/common/idn.h := COMPLEX_MACRO
CHECKPATCH_IGNORES/lib/failure.h := COMPLEX_MACRO
CHECKPATCH_IGNORES/selftests/lib/rig_harness.h := MULTISTATEMENT_MACRO_USE_DO_WHILE \
	SINGLE_STATEMENT_DO_WHILE_MACRO

lint-checkpatch: $(C_FILES:%=$(LINT)/%.checkpatch)
$(LINT)/%.checkpatch: % .checkpatch.conf tools/lint/build.mk | $(KSRC)/release setup-lint
	$(Q)$(KSRC)/scripts/checkpatch.pl $(CHECKPATCH_FLAGS) --file $<
	@mkdir -p $(@D) && touch $@

lint-tidy: $(USER_SOURCES:%=$(LINT)/%.tidy)
# The object stands for the headers that the file includes.
$(LINT)/%.c.tidy: %.c $(LINT)/%.o .clang-tidy selftests/.clang-tidy | setup-lint
	$(Q)clang-tidy --quiet $< -- $(call cppflags,$<) -fno-caret-diagnostics
	@mkdir -p $(@D) && touch $@

lint-user: $(call objects,$(USER_SOURCES),lint)
$(LINT)/%.o: %.c Makefile | $(KSRC)/release setup-build
	@mkdir -p $(@D)
	$(Q)$(CC) $(call cppflags,$<) $(WARNINGS) -Werror -O2 $(LINT_CFLAGS) -MMD -MP -c -o $@ $<
-include $(USER_SOURCES:%.c=$(LINT)/%.d)

ABI := lib/libsercos.abi
$(call objects,$(LIB_SOURCES),lint): LINT_CFLAGS := -g -fPIC
$(LINT)/libsercos.so: $(call objects,$(LIB_SOURCES),lint) lib/libsercos.map
	$(Q)$(CC) -o $@ $(filter %.o,$^) $(SHARED_FLAGS) $(LIB_LIBS)

$(LINT)/libsercos.abi: $(LINT)/libsercos.so tools/lint/abi | setup-lint
	$(Q)tools/lint/abi describe $< include >$@

ifneq ($(filter lib/% include/% kernel/common/%,$(CHOSEN)),)
lint-abi: $(LINT)/libsercos.abi
	$(Q)tools/lint/abi compare $(ABI) $< include
endif

# A break is not written over: to accept one, raise SONAME and delete the description.
abi: $(LINT)/libsercos.abi
	$(Q)[ ! -e $(ABI) ] || tools/lint/abi compare $(ABI) $< include
	$(Q)cp $< $(ABI)

lint-format: | setup-format
	$(Q)$(if $(C_FILES),clang-format --dry-run -Werror $(C_FILES))

format: | setup-format
	$(Q)$(if $(C_FILES),clang-format -i $(C_FILES))

lint-kernel-doc: | $(KSRC)/release
	$(Q)$(if $(C_FILES),$(KSRC)/scripts/kernel-doc -none -Werror -Wreturn $(C_FILES))

lint-shell: | setup-lint
	$(Q)$(if $(SHELL_FILES),shellcheck --external-sources $(SHELL_FILES))

WIRESHARK_GLOBALS := Proto ProtoField ProtoExpert Int64 ENC_UTF_8 base expert
lint-lua: | setup-lint
	$(Q)$(if $(LUA_FILES),luacheck $(LUA_FILES) -q --formatter plain --max-line-length 100 \
		--read-globals $(WIRESHARK_GLOBALS))

# One at a time, as scripts in different directories may share a name.
lint-python: | setup-lint
	$(Q)status=0; for file in $(PYTHON_FILES); do \
		$(PYTHON) -m mypy --strict --scripts-are-modules --no-error-summary \
			--cache-dir $(LINT)/mypy $$file || status=1; \
	done; exit $$status

# With FILES, only the modules that those belong to. make test-all checks the stock kernels.
ifdef FILES
LINT_MODULES := $(sort $(foreach file,$(KERNEL_FILES),$(if $(filter kernel/%,$(file)), \
	kernel/$(subst common,core,$(word 2,$(subst /, ,$(file))))/,modules)))
LINT_MODULES := $(or $(filter modules,$(LINT_MODULES)),$(LINT_MODULES))
else
LINT_MODULES := modules
endif
LINT_KERNELS := $(if $(LINT_MODULES),6.1 6.12)

SPARSE := C=1 CF=-Wsparse-error
.PHONY: $(KERNELS:%=lint-modules-%)
lint-modules: $(LINT_KERNELS:%=lint-modules-%)
$(KERNELS:%=lint-modules-%): lint-modules-%: $(CACHE)/%/release | setup-modules setup-lint
	$(call kbuild,$(CACHE)/$*/headers,$(LINT)/modules/$*, \
		-s W=1 KCFLAGS='-Werror -g0' $(SPARSE) $(LINT_MODULES))

# The generator validates the spec against the schema above it, and wants a kernel tree's marker.
$(LINT)/ynl/$(notdir $(GENERATED)): $(SPEC) | $(KSRC)/release setup-lint
	@mkdir -p $(@D)/$(dir $(SPEC)) && touch $(@D)/MAINTAINERS
	@cp $(KSRC)/Documentation/netlink/*.yaml $(@D)/Documentation/netlink && cp $< $(@D)/$<
	$(Q)$(PYTHON) -B $(KSRC)/tools/net/ynl/ynl-gen-c.py --mode uapi --header \
		--spec $(abspath $(@D)/$<) -o $@

regen: $(LINT)/ynl/$(notdir $(GENERATED))
	$(Q)cmp -s $< $(GENERATED) || cp $< $(GENERATED)

ifneq ($(if $(FILES),$(filter $(SPEC) $(GENERATED),$(CHOSEN)),all),)
lint-spec: $(LINT)/ynl/$(notdir $(GENERATED))
	$(Q)diff -u $(GENERATED) $< || { echo '$(GENERATED) is out of date: make regen'; false; }
endif

lint-docs: $(if $(FILES),$(if $(filter Documentation/%,$(CHOSEN)),docs),docs)
