# `make install`: the library for the host with dtmem, or for another target alone.

PREFIX ?= /usr/local
export PREFIX DESTDIR
ifneq ($(filter-out 32 64,$(PHYS_BITS)),)
$(error PHYS_BITS must be 32 or 64, not $(PHYS_BITS))
endif
ifneq ($(filter-out 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16,$(MAX_NUMNODES)),)
$(error MAX_NUMNODES must be from 1 to 16, not $(MAX_NUMNODES))
endif
ifneq ($(filter-out 12 14 16,$(PAGE_SHIFT)),)
$(error PAGE_SHIFT must be 12, 14 or 16, not $(PAGE_SHIFT))
endif
ifneq ($(filter-out 0 1,$(MESSAGES)),)
$(error MESSAGES must be 0 or 1, not $(MESSAGES))
endif

# Another name builds in another folder, so that several installs can be kept side by side.
LIBRARY_NAME ?= library
LIBRARY_DIR := build$(if $(filter-out library,$(LIBRARY_NAME)),/obj/$(LIBRARY_NAME))

# The target is named by CROSS_COMPILE, or by clang's --target. With CROSS_COMPILE, a CC that is
# neither clang nor one of that target's compilers is meant for the host's programs.
LIBRARY_TARGET := $(or $(patsubst --target=%,%,$(lastword $(filter --target=%,$(CC) $(CFLAGS)))),$(notdir $(CROSS_COMPILE:%-=%)))
for_target = $(if $(filter $(1),$(LIBRARY_TARGET)),$(2))
ifeq ($(LIBRARY_TARGET),)
LIBRARY_CC := $(CC)
LIBRARY_NEEDS := need-host
else ifneq ($(findstring clang,$(CC) $(shell $(CC) --version 2>/dev/null)),)
LIBRARY_CC := $(CC) --target=$(LIBRARY_TARGET)
LIBRARY_NEEDS := need-clang
else
LIBRARY_CC := $(if $(findstring $(LIBRARY_TARGET)-gcc,$(CC)),$(CC),$(CROSS)gcc)
LIBRARY_NEEDS := need-library
endif

# CFLAGS comes last, so that it can choose another core or -Os. No call may take more than 2 KiB of
# stack, and a frame near half of that is a mistake.
LIBRARY_FLAGS := -O2 -Wframe-larger-than=1024 $(if $(PAGE_SHIFT),-DEARLYMEM_PAGE_SHIFT=$(PAGE_SHIFT)) \
	$(if $(PHYS_BITS),-DEARLYMEM_PHYS_BITS=$(PHYS_BITS)) $(if $(MAX_NUMNODES),-DMAX_NUMNODES=$(MAX_NUMNODES)) \
	$(if $(MESSAGES),-DEARLYMEM_MESSAGES=$(MESSAGES)) \
	$(call for_target,arm%,$(if $(filter -march=% -mcpu=%,$(CFLAGS)),,-mcpu=cortex-a9)) \
	$(call for_target,riscv64%,$(if $(filter -mabi=lp64,$(CFLAGS)),-march=rv64imac)) \
	$(CPPFLAGS) $(CFLAGS)

# The compiler is asked when a recipe first needs the answer, for it may have yet to be installed.
ask_toolchain = $(shell sh scripts/toolchain.sh $(1) $(LIBRARY_CC) $(LIBRARY_FLAGS))
TARGET_FLAGS = $(eval TARGET_FLAGS := $(call ask_toolchain,$(if $(LIBRARY_TARGET),bare,hosted)) \
	$(if $(LIBRARY_TARGET),,-fPIC))$(TARGET_FLAGS)
LIBRARY_COMPILE = $(LIBRARY_CC) $(TARGET_FLAGS) $(LIBRARY_FLAGS)

# A native install uses the machine's libfdt, and so downloads nothing, unless LIBFDT_DIR is given.
LIBRARY_FDT := $(if $(LIBRARY_TARGET)$(FDT_DIR),build/obj/$(LIBRARY_NAME)/libfdt)
$(eval $(call flavour,$(LIBRARY_NAME),$(LIBRARY_CC),$$(TARGET_FLAGS) $(LIBRARY_FLAGS) $(LIBRARY_FDT:%=-isystem %/include),$(LIBRARY_NEEDS)))
ifneq ($(LIBRARY_FDT),)
$(LIBRARY_FDT)/libfdt.a: build/obj/$(LIBRARY_NAME)/command scripts/libfdt.sh
	@FDT_DIR=$(FDT_DIR) sh scripts/libfdt.sh $(@D) $(LIBRARY_COMPILE)
$(call objects,$(LIBRARY_NAME),$(LIB_SOURCES)): | $(LIBRARY_FDT)/libfdt.a
endif

LIBRARY := $(LIBRARY_DIR)/libearlymem.a
STRING_LIBRARY := $(LIBRARY_DIR)/libearlymem-string.a
KERNEL_LIBRARY := $(LIBRARY_DIR)/libearlymem-kernel.a
STRING_OBJECT := $(call objects,$(LIBRARY_NAME),scripts/freestanding/string.c)
$(STRING_OBJECT): private EXTRA_FLAGS := -fno-builtin -isystem scripts/freestanding
$(STRING_LIBRARY): $(STRING_OBJECT)
$(LIBRARY): $(call objects,$(LIBRARY_NAME),$(LIB_SOURCES))
$(LIBRARY) $(STRING_LIBRARY):
	$(call step,AR) rm -f $@ && $(call ask_toolchain,ar) qcsD $@ $^
$(KERNEL_LIBRARY): $(LIBRARY) $(STRING_LIBRARY) $(LIBRARY_FDT:%=%/libfdt.a) scripts/kernel-archive.sh
	$(call step,AR) sh scripts/kernel-archive.sh $@ $(filter %.a,$^) -- $(LIBRARY_COMPILE)

# RISC-V's linkers do not mix ABIs, even in code without a float. Kernels mostly use lp64, so where
# the compiler's default is lp64d and CFLAGS does not choose, the archives are built for both.
NEEDS_LP64 = $(and $(call for_target,riscv64%,yes),$(if $(filter -mabi=%,$(CFLAGS)),,yes), \
	$(filter __riscv_float_abi_double,$(call ask_toolchain,macros)))
LP64_DIR = $(if $(NEEDS_LP64),build/obj/$(LIBRARY_NAME)-lp64)
.PHONY: lp64-archives
lp64-archives: | $(LIBRARY_NEEDS)
	+@$(if $(NEEDS_LP64),$(MAKE) --no-print-directory LIBRARY_NAME=$(LIBRARY_NAME)-lp64 \
		CFLAGS='$(CFLAGS) -mabi=lp64' $(LP64_DIR)/libearlymem-kernel.a)

INSTALLED_PROGRAM := $(if $(LIBRARY_TARGET),,build/dtmem)
.PHONY: install
install: $(KERNEL_LIBRARY) lp64-archives $(INSTALLED_PROGRAM) ## install; takes PREFIX= DESTDIR= CROSS_COMPILE= CC= PHYS_BITS= PAGE_SHIFT= MAX_NUMNODES= MESSAGES= CFLAGS=
	@set -- $$(printf '#include <mm/config.h>\n(EARLYMEM_PHYS_BITS) MAX_NUMNODES EARLYMEM_PAGE_SHIFT\n' | \
		$(COMPILE_$(LIBRARY_NAME)) -w -E -P -x c - | sed 's/ \* /*/') && \
		LIBFDT=$(LIBRARY_FDT) LP64=$(LP64_DIR) sh scripts/install.sh $(LIBRARY_DIR) $(VERSION) $$(($$1)) $$2 $$3 $(INSTALLED_PROGRAM)
