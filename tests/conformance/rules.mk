# `make conformance`, and the Debian packages that it and the benchmark unpack.

LINUX := build/linux
LINUX_TESTS := $(LINUX)/tools/testing/memblock
AS_PEER := -DLINUX_PEER -include tests/conformance/linux/kernel.h -isystem $(LINUX)/include -isystem $(LINUX)/empty

$(LINUX)/unpacked: tests/conformance/linux/unpack.sh | need-unpack
	@sh $< $(@D) && touch $@

build/boards/unpacked:
	@sh scripts/fetch.sh boards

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

# The kernel's own dtc compiles the blobs that dtmem's reading of the sources is compared with.
build/tests/kernel-dtc: $(LINUX)/unpacked | need-conformance
	$(call step,CC) cd $(LINUX)/scripts/dtc && flex -o lexer.c dtc-lexer.l && bison -d -o dtc-parser.tab.c dtc-parser.y && \
		$(CC) -O2 -w -DNO_YAML -Ilibfdt dtc.c checks.c data.c flattree.c fstree.c livetree.c srcpos.c treesource.c \
		util.c lexer.c dtc-parser.tab.c -o ../../../tests/kernel-dtc

INSTALLS := $(addprefix build/tests/installed/,host arm lpae hard aarch64 aarch64-14 aarch64-16 riscv64 i686 arm-clang arm-small arm-quiet)
$(filter-out %/host %/arm,$(INSTALLS)): | need-conformance

.PHONY: conformance
conformance: $(addprefix build/tests/,linux-suite linux-suite-numa unit32 unit64 quick32 quick64 dtmem consoles kernel-dtc $(WIDTHS:%=random-calls-ours%) $(WIDTHS:%=random-calls-linux%)) $(INSTALLS) build/prove/prove.o build/bootmem-replay build/boards/unpacked all | need-conformance ## check against Linux, its tests and its trees, and on other boards; takes ONLY= SUITE=
	@for name in kernel kernel-lpae busybox u-boot kernel-arm64 busybox-arm64 kernel-riscv64 busybox-riscv64; \
		do sh scripts/fetch.sh $$name || exit; done
	@SANITIZED=1 $(PYTEST) tests -m "long or sanitized"

.PHONY: layouts
layouts: $(IMAGE) build/dtmem | need-linux need-test $(if $(filter riscv64,$(ARCH)),need-conformance) ## boot generated layouts with and without earlymem; takes ARCH=arm|arm64|riscv64 SEEDS=1-30 SUITE=
	@/usr/bin/python3 -B -m tests.conformance.layouts "$${ARCH:-arm}" "$${SEEDS:-1-30}"
