#!/bin/sh
# Install the Debian packages that a job needs and this machine lacks.
# usage: setup.sh JOB...    With NO_INSTALL=1, print the command instead and fail.
set -eu

missing=
tools=

need() { # PACKAGE WHAT TEST...
	package=$1 what=$2
	shift 2
	case "$missing " in *" $package "*) return ;; esac
	if ! "$@" >/dev/null 2>&1; then
		missing="$missing $package"
		tools="$tools, $what"
	fi
}

tool() { # PACKAGE COMMAND
	need "$1" "$2" command -v "$2"
}

compiles() { # HEADER
	echo "#include <$1>" | "${CC:-cc}" -E -x c -
}

has_file() { # COMPILER FILE
	test -f "$("$1" -print-file-name="$2")"
}

has_fuzzer() {
	ls "$(clang -print-resource-dir)"/lib/*/libclang_rt.fuzzer*
}

check() {
	case $1 in
	cc)
		tool gcc "${CC:-cc}"
		need libc6-dev "the C library's headers" compiles string.h
		;;
	host)
		check cc
		[ -n "${LIBFDT_DIR:-}" ] || need libfdt-dev libfdt compiles libfdt.h
		;;
	cross)
		tool gcc-arm-none-eabi "${CROSS:=arm-none-eabi-}gcc"
		need libnewlib-arm-none-eabi newlib-nano has_file "${CROSS}gcc" nano.specs
		;;
	dtc) tool device-tree-compiler dtc ;;
	qemu)
		check cross
		check dtc
		tool qemu-system-arm qemu-system-arm
		tool python3 python3
		;;
	gdb) tool gdb-multiarch "${GDB:-gdb-multiarch}" ;;
	test)
		check qemu
		check host
		check gdb
		need libcmocka-dev cmocka compiles cmocka.h
		tool pkgconf pkg-config
		;;
	linux) tool xz-utils xz ;;
	fuzz)
		check host
		check dtc
		tool clang clang
		need libclang-rt-dev libFuzzer has_fuzzer
		;;
	lint)
		check test
		for name in clang-format clang-tidy shellcheck flake8 mypy; do
			tool "$name" "$name"
		done
		;;
	*)
		echo "setup.sh: no job '$1'" >&2
		exit 2
		;;
	esac
}

# Jobs of a parallel make take turns.
if command -v flock >/dev/null 2>&1; then
	exec 9<"$0"
	flock 9
fi

for job in "$@"; do
	check "$job"
done
[ -n "$missing" ] || exit 0

if ! command -v apt-get >/dev/null 2>&1; then
	echo "Please install: ${tools#, }. On Debian, these are:$missing" >&2
	exit 1
fi
sudo=
[ "$(id -u)" = 0 ] || sudo="sudo "
echo "Missing packages:$missing" >&2
if [ "${NO_INSTALL:-0}" != 0 ]; then
	echo "Install them with: ${sudo}apt-get install --no-install-recommends$missing" >&2
	exit 1
fi
# One unreachable source should not stop the install; the install says if it matters.
$sudo apt-get update -qq >&2 || true
# shellcheck disable=SC2086 # a list of words
$sudo env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends \
	$missing >&2 </dev/null
