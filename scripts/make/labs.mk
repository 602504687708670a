# Images with the user's own code in them, `make grade` and `make handout`. See labs/README.md.

LAB_FOLDERS := $(patsubst labs/%/lab.c,%,$(sort $(wildcard labs/*/lab.c)))
comma := ,
# Where the folders with the students' files are. Like the settings of the Makefile, it stays text.
override LABS_DIR := $(or $(value LABS_DIR),labs)
export LABS_DIR

# LAB= is `all`, or numbers with commas between them.
LAB_WORDS := $(subst $(comma), ,$(LAB))
ifneq ($(filter-out all 1 2 3 4,$(LAB_WORDS)),)
$(error LAB=$(LAB) names no lab: give 1, 2, 3, 4, a list such as 1,2, or all)
endif
ifneq ($(filter-out 0 1,$(SOLUTION)),)
$(error SOLUTION=$(SOLUTION) is neither 1 nor 0)
endif
LABS := $(filter $(addsuffix -%,$(subst all,1 2 3 4,$(LAB_WORDS))),$(LAB_FOLDERS))
LAB_FILE := $(if $(filter 1,$(SOLUTION)),solution,lab)
ifeq ($(LAB_FILE)$(wildcard labs/*/solution.c),solution)
$(error SOLUTION=1: this copy of earlymem has no solutions)
endif
ifeq ($(LAB_FILE)$(LABS)$(if $(filter qemu check monitor debug linux,$(MAKECMDGOALS)),boot),solutionboot)
$(error SOLUTION=1 needs a lab: add LAB=1, or LAB=all)
endif

# Each choice of labs and experiment has a folder of its own, so the plain image is never touched.
ifneq ($(EXPERIMENT),)
EXPERIMENT_NAME := experiment$(firstword $(shell printf %s '$(subst ','\'',$(EXPERIMENT))' | cksum))
endif
CHOICES := $(strip $(if $(LABS),$(LAB_FILE) $(LABS)) $(EXPERIMENT_NAME))
IMAGE_DIR := build$(if $(CHOICES),/with/$(subst $() ,-,$(CHOICES)))

# A lab takes the place of library functions that are marked `replaceable`. The files that have such
# functions are compiled once more, with the mark turned on.
REPLACEABLE_SOURCES := $(shell grep -l '^replaceable ' $(filter %.c,$(MM_SOURCES))) boot/monitor/checker.c
# $(call lab_objects,FLAVOUR,SOURCES,LABS): the objects of a program with these labs, but for the labs' own.
lab_objects = $(call objects,$(1),$(filter-out $(if $(3),$(REPLACEABLE_SOURCES)),$(2))) \
	$(if $(3),$(call objects,$(1)-labs,$(filter $(REPLACEABLE_SOURCES),$(2)) labs/glue/common.c $(3:%=labs/glue/%.c)))
$(eval $(call flavour,arm-labs,$(CROSS)gcc,$(IMAGE_FLAGS) -DEARLYMEM_LABS,need-cross $(ARM_FDT_LIB)))
$(eval $(call flavour,debug-labs,$(CROSS)gcc,$(DEBUG_FLAGS) -DEARLYMEM_LABS,need-cross $(ARM_FDT_LIB)))

# $(eval $(call own_image,FOLDER,FLAVOUR)). The user's files are compiled on every run, so that it
# does not matter how they were changed, and their warnings stay in sight.
define own_image
$(LABS:%=$(1)/%.o): $(1)/%.o: FORCE | need-cross $(ARM_FDT_LIB)
	@sh scripts/compile-own.sh lab "$$$$LABS_DIR/$$*/$(LAB_FILE).c" $$@ $$(COMPILE_$(2))
$(1)/experiment.o: FORCE | need-cross $(ARM_FDT_LIB)
	@sh scripts/compile-own.sh experiment "$$$$EXPERIMENT" $$@ $$(COMPILE_$(2))
$(1)/earlymem.elf $(1)/earlymem-low.elf: $(call lab_objects,$(2),$(BOOT_SOURCES) $(LIB_SOURCES),$(LABS)) \
	$(LABS:%=$(1)/%.o) $(if $(EXPERIMENT),$(1)/experiment.o) $(ARM_FDT_LIB) linker.ld
$(1)/earlymem.elf:
	$$(call step,LINK) $$(LINK_IMAGE)
$(1)/earlymem-low.elf:
	$$(call step,LINK) $$(LINK_LOW_IMAGE)
$(1)/earlymem.bin: $(1)/earlymem.elf
	$$(call step,BIN) $(CROSS)objcopy -O binary $$< $$@
endef

ifneq ($(CHOICES),)
$(eval $(call own_image,$(IMAGE_DIR),arm))
$(eval $(call own_image,$(IMAGE_DIR)/debug,debug))
qemu check monitor linux: $(IMAGE_DIR)/earlymem.bin
debug: $(addprefix $(IMAGE_DIR)/debug/,earlymem.bin earlymem-low.elf)
endif

# Tests run make side by side, so what they share is built before.
test golden conformance: $(call lab_objects,arm,$(BOOT_SOURCES) $(LIB_SOURCES),$(LAB_FOLDERS))
conformance: $(call lab_objects,debug,$(BOOT_SOURCES) $(LIB_SOURCES),$(LAB_FOLDERS))

.PHONY: grade handout
grade: | need-grade ## grade the labs; takes LAB=N and SOLUTION=1
	@python3 -B -m labs.grader -- $(patsubst %,"$$LABS_DIR"/%/$(LAB_FILE).c,$(or $(LABS),$(LAB_FOLDERS)))

# tests/labs/ has second solutions, and mistakes that are made from the first ones.
HANDOUT = build/earlymem-handout-$(VERSION).tar.gz
handout: ## write build/earlymem-handout-VERSION.tar.gz, the source without the labs' solutions
	@for file in labs/*/lab.c; do grep -q 'TODO();' $$file || \
		{ echo "$$file has no TODO() left, so it may hold a solution. Restore it first." >&2; exit 1; }; done
	@mkdir -p build
	$(call archive,$(HANDOUT),earlymem-$(VERSION),--exclude='solution.c*' --exclude=tests/labs --exclude='lab.c?*' --exclude='.*.sw?')

# For scripts/gdb.sh.
.PHONY: gdb-name
gdb-name:
	@echo "$$GDB"
