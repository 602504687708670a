# `make prove`. The library is C, so C++ is asked to overlook what only C++ forbids.
# Flattening would inline all of the symbolic arithmetic, and never finish.

PROVE_CXX := $(CXX) -std=gnu++17 -I.
PROVE_HEADERS := $(wildcard tests/prove/*.hh mm/*.h mm/*/*.h)

build/prove/prove.o: tests/prove/prove.cc $(PROVE_HEADERS) | need-prove
	$(call step,CXX) $(PROVE_CXX) -O1 -Wall $(if $(WERROR),-Werror) -c $< -o $@
build/prove/memblock.o: tests/prove/memblock.cc $(PROVE_HEADERS) $(MM_SOURCES) | need-prove
	$(call step,CXX) $(PROVE_CXX) -O1 -Dflatten= -w -fpermissive -c $< -o $@
build/prove/prove: build/prove/prove.o build/prove/memblock.o
	$(call step,LINK) $(PROVE_CXX) $^ -lz3 -o $@

.PHONY: prove $(WIDTHS:%=prove%)
prove: $(WIDTHS:%=prove%) ## prove memblock's edits and its allocation, for all addresses and sizes
$(WIDTHS:%=prove%): prove%: build/prove/prove
	@$< $*
