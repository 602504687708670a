# `make lint`.

OWN_FILES = $(shell find boot drivers labs mm scripts tests -name '$(1)' | sort)
ARM_ONLY = $(filter boot/% labs/experiments/% labs/glue/% drivers/serial/% drivers/power/% tests/bench/% \
	$(addprefix tests/install/,bare.c harness.c),$(call OWN_FILES,*.c))
# tests/conformance/linux/ compiles only beside Linux's sources.
HOST_C = $(filter-out $(ARM_ONLY) tests/conformance/linux/%,$(call OWN_FILES,*.c))
NEWLIB_INCLUDE = $(dir $(filter %/string.h,$(shell echo | $(CROSS)gcc -include string.h -M -x c -)))
TIDY = xargs -P "$$(nproc)" -I{} clang-tidy --quiet {} -- $(COMMON_FLAGS) -fno-caret-diagnostics

LAYERED = $(call objects,arm,$(filter-out drivers/init/%,$(LIB_SOURCES)))

.PHONY: lint
lint: $(LAYERED) $(ARM_FDT_LIB) | need-lint ## the rules for includes and calls, formatters, linters, and a build with -Werror
	python3 scripts/check_includes.py
	@python3 scripts/check_calls.py $(CROSS)nm build/obj/arm $(LAYERED)
	@clang-format --dry-run -Werror $(call OWN_FILES,*.[ch]) $(call OWN_FILES,*.cc) $(call OWN_FILES,*.hh) docs/kernels/*.[ch]
	shellcheck -x .ci/run $(call OWN_FILES,*.sh)
	flake8 labs scripts tests
	mypy --strict --ignore-missing-imports --explicit-package-bases --cache-dir build/mypy scripts/*.py scripts/runner $(wildcard labs/grader)
	@printf '%s\n' $(HOST_C) | $(TIDY) -Idrivers -DCONFIG_NUMA $(HOST_FLAGS)
	@printf '%s\n' $(ARM_ONLY) | $(TIDY) --target=arm-none-eabi -Idrivers $(ARM_FLAGS) $(CROSS_FDT_INCLUDE) -isystem $(firstword $(NEWLIB_INCLUDE))
	$(MAKE) WERROR=1 all build/libearlymem.a
