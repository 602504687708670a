# `make conformance`, and the Debian packages that it and the benchmark unpack.

LINUX := build/linux
LINUX_TESTS := $(LINUX)/tools/testing/memblock
AS_PEER := -DLINUX_PEER -include tests/conformance/linux/kernel.h -isystem $(LINUX)/include -isystem $(LINUX)/empty

$(LINUX)/unpacked: tests/conformance/linux/unpack.sh | need-linux
	@sh $< $(@D) && touch $@

build/boards/unpacked:
	@sh scripts/fetch-deb.sh debian-installer-12-netboot-armhf $(@D) && touch $@

# Linux's tests over our memblock. They expect ASan's malloc() and a 32-byte cache line.
$(eval $(call flavour,as-linux,$(CC),$(SANITIZE) -DSMP_CACHE_BYTES=32,need-cc))
build/tests/linux-suite build/tests/linux-suite-numa: $(LINUX)/unpacked tests/conformance/linux/as_linux.h \
		$(call objects,as-linux,$(MM_SOURCES) tests/conformance/linux/port.c)
	$(call step,LINK) $(COMPILE_as-linux) -w $(if $(findstring numa,$@),-DCONFIG_NUMA) \
		-include tests/conformance/linux/as_linux.h -I$(LINUX)/empty -I$(LINUX_TESTS) \
		-I$(LINUX)/tools/testing/selftests $(LINUX_TESTS)/main.c $(LINUX_TESTS)/tests/*.c $(filter %.o,$^) -o $@

RANDOM_CALLS := tests/conformance/random_calls.c tests/support/port.c
define random_calls
build/tests/random-calls-ours$(1): $(call objects,test$(1),$(RANDOM_CALLS) $(MM_SOURCES))
	$$(call step,LINK) $$(COMPILE_test$(1)) $$^ -o $$@
build/tests/random-calls-linux$(1): $(RANDOM_CALLS) $(LINUX)/unpacked tests/conformance/linux/kernel.h $(wildcard tests/support/*.h)
	$$(call step,LINK) $(CC) -O2 -w -I. -DEARLYMEM_PHYS_BITS=$(1) -DCONFIG_NUMA $(AS_PEER) $(RANDOM_CALLS) $(LINUX)/mm/memblock.c -o $$@
endef
$(foreach bits,$(WIDTHS),$(eval $(call random_calls,$(bits))))

.PHONY: conformance
conformance: $(addprefix build/tests/,linux-suite linux-suite-numa dtmem $(WIDTHS:%=random-calls-ours%) $(WIDTHS:%=random-calls-linux%)) build/dtmem build/boards/unpacked $(IMAGE) | need-qemu ## check against Linux's tests, Linux's memblock and 898 real trees
	@python3 -m tests.run conformance
