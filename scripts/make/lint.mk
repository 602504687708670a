# `make lint`.

OWN_FILES = $(shell find boot drivers mm scripts tests -name '$(1)' | sort)
ARM_ONLY = $(filter boot/% tests/bench/% $(wildcard drivers/*.c),$(call OWN_FILES,*.c))
# tests/conformance/linux/ compiles only beside Linux's sources.
HOST_C = $(filter-out $(ARM_ONLY) tests/conformance/linux/%,$(call OWN_FILES,*.c))
NEWLIB_INCLUDE = $(dir $(filter %/string.h,$(shell echo | $(CROSS)gcc -include string.h -M -x c -)))
TIDY = xargs -P "$$(nproc)" -I{} clang-tidy --quiet {} -- $(COMMON_FLAGS) -fno-caret-diagnostics

.PHONY: lint
lint: $(ARM_FDT_FETCH) | need-lint ## formatters, linters, and a build with -Werror
	clang-format --dry-run -Werror $(call OWN_FILES,*.[ch])
	shellcheck .ci/run $(call OWN_FILES,*.sh)
	flake8 scripts tests
	mypy --strict --ignore-missing-imports --cache-dir build/mypy scripts/*.py
	printf '%s\n' $(HOST_C) | $(TIDY) -DCONFIG_NUMA $(HOST_FDT_INCLUDE)
	printf '%s\n' $(ARM_ONLY) | $(TIDY) --target=arm-none-eabi $(ARM_FLAGS) $(ARM_FDT_INCLUDE) -isystem $(firstword $(NEWLIB_INCLUDE))
	@! grep -rnE '#include <(boot|drivers)/' mm && ! grep -rn '#include <boot/' drivers
	$(MAKE) WERROR=1 all
