# dtmem holds the library and its views twice, once for each width of phys_addr_t. Each half is
# linked by itself first, and keeps one global name: inspect32 or inspect64.

OBJCOPY ?= objcopy
DTMEM_FRONT := $(wildcard scripts/dtmem/*.c) mm/common/text.c $(FDT_SOURCES)
DTMEM_HALF := $(wildcard scripts/dtmem/view/*.c) $(LIB_SOURCES)

# $(eval $(call dtmem,PROGRAM,FLAVOUR)): from the flavours FLAVOUR32 and FLAVOUR64.
define dtmem
$(foreach bits,$(WIDTHS),
build/obj/$(2)$(bits)/dtmem-half.o: $(call objects,$(2)$(bits),$(DTMEM_HALF))
	$$(call step,LINK) $(LD) -r $$^ -o $$@ && $(OBJCOPY) --redefine-sym inspect=inspect$(bits) -G inspect$(bits) $$@
)
$(1): $(call objects,$(2)64,$(DTMEM_FRONT)) $(WIDTHS:%=build/obj/$(2)%/dtmem-half.o)
	$$(call step,LINK) $$(COMPILE_$(2)64) $(LDFLAGS) $$^ $(HOST_FDT_LIB) -o $$@
endef

$(foreach bits,$(WIDTHS),$(eval $(call flavour,host$(bits),$(CC),-O2 $(CPPFLAGS) $(CFLAGS) -fno-lto -DEARLYMEM_PHYS_BITS=$(bits) $(HOST_FDT_INCLUDE),need-host)))
$(eval $(call dtmem,build/dtmem,host))
