# dtmem holds the library and its views twice, once for each width of phys_addr_t. Each half is
# linked by itself first, and keeps one global name: inspect32 or inspect64.

OBJCOPY ?= objcopy
DTMEM_READER := $(wildcard scripts/dtmem/read/*.c)
DTMEM_FRONT := $(wildcard scripts/dtmem/*.c scripts/dtmem/read/since/*.c) $(DTMEM_READER) $(FDT_SOURCES) mm/common/text.c \
	$(addprefix drivers/of/,cmdline/words.c blob/scan.c blob/roles.c blob/walk.c)
DTMEM_HALF := $(wildcard scripts/dtmem/view/*.c) $(LIB_SOURCES)
DTMEM_LIBS := $(HOST_FDT_LIB) -lz -ljansson -pthread
HOST_FLAGS := -D_GNU_SOURCE $(HOST_FDT_INCLUDE)

# $(eval $(call dtmem,PROGRAM,FLAVOUR)): from the flavours FLAVOUR32 and FLAVOUR64.
define dtmem
$(foreach bits,$(WIDTHS),
build/obj/$(2)$(bits)/dtmem-half.o: $(call objects,$(2)$(bits),$(DTMEM_HALF))
	$$(call step,LINK) $(LD) -r $$^ -o $$@ && $(OBJCOPY) --redefine-sym inspect=inspect$(bits) -G inspect$(bits) $$@
)
$(1): $(call objects,$(2)64,$(DTMEM_FRONT)) $(WIDTHS:%=build/obj/$(2)%/dtmem-half.o)
	$$(call step,LINK) $$(COMPILE_$(2)64) $(LDFLAGS) $$^ $(DTMEM_LIBS) -o $$@
endef

# CFLAGS that are meant for the board, as in `make qemu CFLAGS=-mthumb`, mean nothing to the host.
HOST_CFLAGS := $(filter-out -mthumb -marm -mfloat-abi=% -mfpu=% -mcpu=cortex-% -march=armv7%,$(CFLAGS))
$(foreach bits,$(WIDTHS),$(eval $(call flavour,host$(bits),$(CC),-O2 $(CPPFLAGS) $(HOST_CFLAGS) -fno-lto -DEARLYMEM_PHYS_BITS=$(bits) $(HOST_FLAGS),need-dtmem)))
$(eval $(call dtmem,build/dtmem,host))
