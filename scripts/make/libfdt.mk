# Where libfdt comes from: Debian's packages, or the source tree that LIBFDT_DIR names.

ifdef LIBFDT_DIR
FDT_DIR := $(patsubst %/libfdt.h,%,$(firstword $(wildcard $(addsuffix /libfdt.h, \
	$(LIBFDT_DIR)/libfdt $(LIBFDT_DIR)/scripts/dtc/libfdt $(LIBFDT_DIR)))))
ifeq ($(wildcard $(FDT_DIR)/fdt_ro.c),)
$(error LIBFDT_DIR=$(LIBFDT_DIR) does not hold libfdt's sources)
endif
FDT_SOURCES := $(addprefix libfdt/,fdt.c fdt_ro.c fdt_sw.c fdt_strerror.c)
ARM_FDT_INCLUDE := -isystem $(FDT_DIR)
HOST_FDT_INCLUDE := -isystem $(FDT_DIR)
else
# Debian's soft-float ARM build needs nothing of Linux, so it links into a bare-metal image.
FDT_DIR := build/libfdt-armel
ARM_FDT_FETCH := $(FDT_DIR)/fetched
ARM_FDT_INCLUDE := -isystem $(FDT_DIR)/usr/include
ARM_FDT_LIB := $(FDT_DIR)/usr/lib/arm-linux-gnueabi/libfdt.a
HOST_FDT_LIB := -lfdt

$(ARM_FDT_FETCH): | need-cross
	@sh scripts/fetch-deb.sh libfdt-dev $(@D) armel && touch $@
endif
