# `make fuzz`. With LIBFDT_DIR, the sanitizers and the coverage reach into libfdt too.

FUZZ_SECONDS ?= 60
FUZZ_SEED ?= 1
FUZZ_SOURCES := tests/fuzz/fuzz_tree.c tests/support/port.c $(LIB_SOURCES) $(FDT_SOURCES)
FUZZ_TREES := $(patsubst %.dts,build/fuzz/seeds/%.dtb,$(wildcard dts/*.dts tests/cases/dt/*.dts))

build/fuzz/seeds/%.dtb: %.dts | need-fuzz
	$(call step,DTC) dtc -q -o $@ $<

define fuzzer
$(call flavour,fuzz$(1),clang,$(SANITIZE) -fsanitize=fuzzer-no-link -DEARLYMEM_PHYS_BITS=$(1) $(HOST_FDT_INCLUDE),need-fuzz)
build/fuzz/fuzz$(1): $(call objects,fuzz$(1),$(FUZZ_SOURCES))
	$$(call step,LINK) $$(COMPILE_fuzz$(1)) -fsanitize=fuzzer $$^ $(HOST_FDT_LIB) -o $$@
.PHONY: fuzz$(1)
fuzz$(1): build/fuzz/fuzz$(1) $(FUZZ_TREES)
	@mkdir -p build/fuzz/corpus$(1) && cp tests/fuzz/options.txt build/fuzz/seeds/
	@$$< -seed=$(FUZZ_SEED) -max_total_time=$(FUZZ_SECONDS) -timeout=10 -use_value_profile=1 \
		-print_final_stats=1 -artifact_prefix=build/fuzz/ build/fuzz/corpus$(1) build/fuzz/seeds \
		2>$$<.log || { tail -n 60 $$<.log; exit 1; }
	@echo "$(1) bits: nothing found in $$$$(sed -n 's/.*executed_units: //p' $$<.log) inputs"
endef
$(foreach bits,$(WIDTHS),$(eval $(call fuzzer,$(bits))))

.PHONY: fuzz
fuzz: $(WIDTHS:%=fuzz%) ## fuzz the tree import and the options; takes FUZZ_SECONDS=60 FUZZ_SEED=1
