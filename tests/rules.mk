# The tests. `make test` runs plain builds for the host, at both widths. `make conformance` runs the
# same tests again on builds with the sanitizers.

# Debian's pytest, whichever python3 is first on the path.
PYTEST := /usr/bin/python3 -B -m pytest -c tests/pytest.ini

# Linked statically, as clang does by itself, the sanitizers start in half the time.
TEST_FLAGS := $(SANITIZE) $(if $(findstring clang,$(CC)),,-static-libasan -static-libubsan)
$(foreach bits,$(WIDTHS),$(eval $(call flavour,test$(bits),$(CC),$(TEST_FLAGS) -DEARLYMEM_PHYS_BITS=$(bits) -DCONFIG_NUMA $(HOST_FLAGS),need-dtmem)))
$(eval $(call dtmem,build/tests/dtmem,test))

# quick32 and quick64 are the same tests without the sanitizers.
UNIT_SOURCES := $(wildcard tests/unit/*.c) tests/support/port.c \
	$(patsubst %,drivers/serial/%.c,cadence console exynos imx ns16550 pl011) $(LIB_SOURCES) $(FDT_SOURCES)
define unit
build/tests/unit$(1): $(call objects,test$(1),$(UNIT_SOURCES))
	$$(call step,LINK) $$(COMPILE_test$(1)) $$^ -lcmocka $(HOST_FDT_LIB) -o $$@
build/tests/quick$(1): $(call objects,host$(1),$(UNIT_SOURCES))
	$$(call step,LINK) $$(COMPILE_host$(1)) $$^ -lcmocka $(HOST_FDT_LIB) -o $$@
endef
$(foreach bits,$(WIDTHS),$(eval $(call unit,$(bits))))
# Optimising most tests would take longer than running them. The models are the exception.
UNIT_MODELS := $(wildcard $(patsubst %,tests/unit/%*.c,blocks memblock_random model whole_library))
$(foreach bits,$(WIDTHS),$(call objects,host$(bits),$(filter-out $(UNIT_MODELS),$(wildcard tests/unit/*.c)))): \
	private EXTRA_FLAGS := -O0

build/bootmem-replay: $(call objects,host64,tests/replay/bootmem_replay.c tests/support/port.c $(MM_SOURCES))
	$(call step,LINK) $(COMPILE_host64) $^ -o $@

build/tests/consoles: $(call objects,host32,tests/boot/consoles.c drivers/serial/search.c tests/support/port.c $(LIB_SOURCES) $(FDT_SOURCES))
	$(call step,LINK) $(COMPILE_host32) $^ $(HOST_FDT_LIB) -o $@

# The library as users install it, in build/tests/installed/NAME.
INSTALL_host := CROSS_COMPILE=
INSTALL_arm := CROSS_COMPILE=$(CROSS) CC=cc
INSTALL_lpae := $(INSTALL_arm) PHYS_BITS=64
INSTALL_hard := $(INSTALL_arm) MAX_NUMNODES=1 CFLAGS=-mfloat-abi=hard
INSTALL_aarch64 := CROSS_COMPILE=aarch64-linux-gnu- CC=cc
INSTALL_aarch64-14 := $(INSTALL_aarch64) PAGE_SHIFT=14
INSTALL_aarch64-16 := $(INSTALL_aarch64) PAGE_SHIFT=16
INSTALL_riscv64 := CROSS_COMPILE=riscv64-unknown-elf- CC=cc
INSTALL_i686 := CROSS_COMPILE=i686-linux-gnu- CC=cc PHYS_BITS=64
INSTALL_arm-small := $(INSTALL_arm) CFLAGS='-Os -mthumb'
INSTALL_arm-quiet := $(INSTALL_arm-small) MESSAGES=0
INSTALL_arm-clang := CROSS_COMPILE=$(CROSS) CC=clang CFLAGS='-mfloat-abi=hard -mfpu=neon'
build/tests/installed/%: FORCE | build/dtmem $(ARM_FDT_LIB) need-test
	@$(MAKE) -s install LIBRARY_NAME=library-$* PREFIX=$@ DESTDIR= $(INSTALL_$*) >/dev/null

.PHONY: test golden
test golden: all $(addprefix build/tests/,quick32 quick64 consoles $(addprefix installed/,host arm)) build/bootmem-replay | need-test
test: ## unit tests, golden boots and the rest; ONLY=word picks some
	@$(PYTEST) tests --ignore tests/conformance -m "not long"

golden: ## the same, but rewrite the golden files
	@WRITE_GOLDEN=1 $(PYTEST) tests --ignore tests/conformance -m "not long"

include tests/conformance/rules.mk tests/bench/rules.mk tests/fuzz/rules.mk tests/prove/rules.mk tests/mutate/rules.mk
