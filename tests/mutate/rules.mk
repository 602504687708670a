# `make mutate`. The copies share what has been fetched.

.PHONY: mutate
mutate: $(ARM_FDT_LIB) $(LINUX)/unpacked build/boards/unpacked | need-test ## plant faults, and list those that no test notices; takes SEED=1 COUNT=200 ONLY=names
	@for name in kernel u-boot; do sh scripts/fetch.sh $$name || exit; done
	@set -f; /usr/bin/python3 -B -m tests.mutate.run "$${SEED:-1}" "$${COUNT:-200}" $$ONLY
