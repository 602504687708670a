#!/bin/sh
# Run the gdb that `make gdb` runs, for an editor that cannot read local.mk.
set -eu
exec "$(make -s --no-print-directory -C "$(dirname "$0")/.." gdb-name)" "$@"
