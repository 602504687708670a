# `make fuzz`. With LIBFDT_DIR, the sanitizers and the coverage reach into libfdt too.

FUZZ_SECONDS ?= 60
FUZZ_SEED ?= 1
FUZZ_LIBRARY := tests/support/port.c $(LIB_SOURCES) $(FDT_SOURCES)
FUZZ_SEEDS := $(patsubst %.dts,build/fuzz/seeds/%.dtb,$(wildcard dts/*.dts $(patsubst %,tests/cases/%/*.dts,dt findings write arch))) build/fuzz/seeds/fit build/fuzz/seeds/zImage

build/fuzz/seeds/%.dtb: %.dts | need-fuzz
	$(call step,DTC) dtc -q -o $@ $<

build/fuzz/seeds/fit: tests/fuzz/fit.dts build/vexpress-v2p-ca9.dtb tests/fuzz/options.txt | need-fuzz
	$(call step,SEED) gzip -n <build/vexpress-v2p-ca9.dtb >$(@D)/packed && \
		dtc -q -a 4 -O dtb -i build $< | cat - $(@D)/packed build/vexpress-v2p-ca9.dtb >$@ && \
		cat build/vexpress-v2p-ca9.dtb tests/fuzz/options.txt >$(@D)/with-options && \
		echo '/dts-v1/;' | iconv -t UTF-16 >$(@D)/wide && cp tests/fuzz/options.txt $(@D)/

build/fuzz/seeds/zImage: tests/fuzz/seeds.py tests/support/loaded.py | need-fuzz need-test
	$(call step,SEED) /usr/bin/python3 -B -m tests.fuzz.seeds $(@D)

$(foreach bits,$(WIDTHS),$(eval $(call flavour,fuzz$(bits),clang,$(SANITIZE) -fsanitize=fuzzer-no-link -DEARLYMEM_PHYS_BITS=$(bits) $(HOST_FLAGS),need-fuzz)))

# $(eval $(call fuzzer,NAME,BITS,SOURCES))
define fuzzer
build/fuzz/$(1): $(call objects,fuzz$(2),$(3) $(FUZZ_LIBRARY))
	$$(call step,LINK) $$(COMPILE_fuzz$(2)) -fsanitize=fuzzer $$^ $(HOST_FDT_LIB) -lz -o $$@
.PHONY: $(1)
$(1): build/fuzz/$(1) $(FUZZ_SEEDS)
	@mkdir -p $$<.corpus
	@$$< -seed=$(FUZZ_SEED) -max_total_time=$(FUZZ_SECONDS) -timeout=10 -use_value_profile=1 \
		-print_final_stats=1 -artifact_prefix=build/fuzz/ $$<.corpus build/fuzz/seeds \
		2>$$<.log || { tail -n 60 $$<.log; exit 1; }
	@echo "$(1): nothing found in $$$$(sed -n 's/.*executed_units: //p' $$<.log) inputs"
endef
$(foreach bits,$(WIDTHS),$(eval $(call fuzzer,fuzz$(bits),$(bits),tests/fuzz/fuzz_tree.c drivers/serial/search.c)))
$(eval $(call fuzzer,fuzz-files,64,tests/fuzz/fuzz_files.c $(addprefix scripts/dtmem/read/,boot_log.c bytes.c decode.c elf.c finder.c fit.c input.c loaded.c unpack.c)))

.PHONY: fuzz
fuzz: $(WIDTHS:%=fuzz%) fuzz-files ## fuzz trees, options and dtmem's readers of files; takes FUZZ_SECONDS=60 FUZZ_SEED=1
