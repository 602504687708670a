# The tests. Programs for the host are built with the sanitizers, at both widths.

$(foreach bits,$(WIDTHS),$(eval $(call flavour,test$(bits),$(CC),$(SANITIZE) -DEARLYMEM_PHYS_BITS=$(bits) -DCONFIG_NUMA $(HOST_FDT_INCLUDE),need-host)))
# -Os leaves out the library's short cuts, so it is a build of its own to test.
$(eval $(call flavour,test-small,$(CC),$(SANITIZE) -Os -DEARLYMEM_PHYS_BITS=32 $(HOST_FDT_INCLUDE),need-host))
$(eval $(call dtmem,build/tests/dtmem,test))

UNIT_SOURCES := $(wildcard tests/unit/*.c) tests/support/port.c $(MM_SOURCES) drivers/of/cmdline.c
define unit
build/tests/unit$(1): $(call objects,test$(1),$(UNIT_SOURCES))
	$$(call step,LINK) $$(COMPILE_test$(1)) $$^ -lcmocka -o $$@
endef
$(foreach kind,$(WIDTHS) -small,$(eval $(call unit,$(kind))))

build/bootmem-replay: $(call objects,test64,tests/replay/bootmem_replay.c tests/support/port.c $(MM_SOURCES))
	$(call step,LINK) $(COMPILE_test64) $^ -o $@

.PHONY: test golden
test golden: all $(addprefix build/tests/,unit32 unit64 unit-small dtmem) build/bootmem-replay | need-test
test: ## unit tests, golden boots and the rest; ONLY=word picks some
	@python3 -m tests.run $(ONLY)

golden: ## the same, but rewrite the golden files
	@WRITE_GOLDEN=1 python3 -m tests.run $(ONLY)

include tests/conformance/rules.mk tests/bench/rules.mk tests/fuzz/rules.mk
