# How anything gets compiled. V=1 shows the commands.

MAKEFLAGS += --no-builtin-rules
# The checks build several hundred objects. A -j on the command line still wins.
ifneq ($(and $(filter 0,$(MAKELEVEL)),$(filter 1,$(words $(MAKECMDGOALS))),$(filter test conformance bench lint prove,$(MAKECMDGOALS))),)
MAKEFLAGS += -j$(shell nproc)
endif
.DELETE_ON_ERROR:
.SECONDARY:
.PHONY: FORCE

# Starts a recipe line: make the target's folder and say what is being done. A terminal gets one
# line, which is wiped when the step ends.
ifneq ($(and $(MAKE_TERMERR),$(filter-out dumb,$(TERM))),)
say = trap 'printf "\r\033[K" >&2' EXIT && printf '\r\033[K  %s\r' '$(1)' >&2
else
say = echo '  $(1)' >&2
endif
step = $(if $(V),,@$(call say,$(1) $@) &&) mkdir -p $(@D) &&

# need-JOB installs the packages that a job lacks.
SETUP_JOBS := $(addprefix need-,cc host dtmem library clang cross dtc qemu gdb test linux unpack conformance fuzz prove lint grade)
.PHONY: $(SETUP_JOBS)
$(SETUP_JOBS): need-%:
	@sh scripts/setup.sh $*

# So that a first run installs all of its packages in one go.
ifneq ($(filter qemu check monitor debug,$(MAKECMDGOALS)),)
need-cross need-dtc: need-qemu
endif
ifneq ($(filter test golden,$(MAKECMDGOALS)),)
need-cc need-host need-dtmem need-cross need-dtc: need-test
endif
ifneq ($(filter linux,$(MAKECMDGOALS)),)
need-dtmem need-cross need-dtc: need-linux
endif

# $(call objects,FLAVOUR,SOURCES)
objects = $(patsubst %,build/obj/$(1)/%.o,$(basename $(2)))

# $(eval $(call flavour,NAME,COMPILER,FLAGS,NEEDED FIRST)): one way to compile, in build/obj/NAME.
# Its `command` file changes when the flags do, and the objects are then built again.
define flavour
COMPILE_$(1) = $(2) $$(COMMON_FLAGS) $(3)
build/obj/$(1)/command: FORCE | $(4)
	@mkdir -p $$(@D) && echo '$$(COMPILE_$(1))' | cmp -s - $$@ || echo '$$(COMPILE_$(1))' >$$@
build/obj/$(1)/%.o: %.c build/obj/$(1)/command
	$$(call step,CC) $$(COMPILE_$(1)) $$(EXTRA_FLAGS) -MMD -MP -c $$< -o $$@
build/obj/$(1)/%.o: %.S build/obj/$(1)/command
	$$(call step,AS) $$(COMPILE_$(1)) $$(EXTRA_FLAGS) -MMD -MP -c $$< -o $$@
build/obj/$(1)/libfdt/%.o: $$(FDT_DIR)/%.c build/obj/$(1)/command
	$$(call step,CC) $$(COMPILE_$(1)) $$(EXTRA_FLAGS) -w -c $$< -o $$@
endef
