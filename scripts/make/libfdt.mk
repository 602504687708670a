# Where libfdt comes from: Debian's packages, or the source tree that LIBFDT_DIR names.

ifdef LIBFDT_DIR
FDT_DIR := $(patsubst %/libfdt.h,%,$(firstword $(wildcard $(addsuffix /libfdt.h, \
	$(LIBFDT_DIR)/libfdt $(LIBFDT_DIR)/scripts/dtc/libfdt $(LIBFDT_DIR)))))
ifeq ($(wildcard $(FDT_DIR)/fdt_ro.c),)
$(error LIBFDT_DIR=$(LIBFDT_DIR) does not hold libfdt's sources)
endif
FDT_SOURCES := $(addprefix libfdt/,$(notdir $(wildcard $(FDT_DIR)/fdt*.c)))
HOST_FDT_INCLUDE := -isystem $(FDT_DIR)
else
HOST_FDT_LIB := -lfdt
endif

# For bare metal, scripts/libfdt.sh fills a folder with include/ and libfdt.a. The image's is
# soft-float. Sources that LIBFDT_DIR names get folders of their own.
FDT_BUILD := build/libfdt$(if $(FDT_DIR),-own)
ARM_FDT_LIB := $(FDT_BUILD)/libfdt.a
CROSS_FDT_INCLUDE := -isystem $(FDT_BUILD)/include

$(ARM_FDT_LIB): scripts/libfdt.sh $(if $(FDT_DIR),$(wildcard $(FDT_DIR)/*.[ch])) | need-cross
	@FDT_DIR=$(FDT_DIR) sh scripts/libfdt.sh $(@D) $(CROSS)gcc $(ARM_FLAGS) -mword-relocations
