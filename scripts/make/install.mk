# `make install`: the library for the host with dtmem, or for CROSS_COMPILE's target alone.

PREFIX ?= /usr/local
export PREFIX DESTDIR
ifneq ($(filter-out 32 64,$(PHYS_BITS)),)
$(error PHYS_BITS must be 32 or 64, not $(PHYS_BITS))
endif

# CFLAGS comes last, so that it can choose another core or -Os.
LIBRARY_FLAGS := -O2 $(if $(PHYS_BITS),-DEARLYMEM_PHYS_BITS=$(PHYS_BITS)) $(CPPFLAGS) $(CFLAGS)
ifdef CROSS_COMPILE
LIBRARY_TARGET := $(if $(filter arm%,$(notdir $(CROSS))),-mcpu=cortex-a9 -mno-unaligned-access)
$(eval $(call flavour,library,$(CROSS)gcc,-ffreestanding $(LIBRARY_TARGET) $(LIBRARY_FLAGS) $(ARM_FDT_INCLUDE),need-cross $(ARM_FDT_FETCH)))
else
$(eval $(call flavour,library,$(CC),-fPIC $(LIBRARY_FLAGS) $(HOST_FDT_INCLUDE),need-host))
INSTALLED_PROGRAM := build/dtmem
endif

build/libearlymem.a: $(call objects,library,$(LIB_SOURCES))
	$(call step,AR) rm -f $@ && $(CROSS_COMPILE)ar rcsD $@ $^

.PHONY: install
install: build/libearlymem.a $(INSTALLED_PROGRAM) ## install; takes PREFIX= DESTDIR= CROSS_COMPILE= PHYS_BITS= CFLAGS=
	@bits=$$(printf '#include <mm/config.h>\nEARLYMEM_PHYS_BITS\n' | $(COMPILE_library) -E -P -x c -) && \
		sh scripts/install.sh $(VERSION) $$(($$bits)) $(INSTALLED_PROGRAM)
