#!/bin/sh
# Install the Debian packages that a job needs and this machine lacks.
# usage: setup.sh JOB...    With NO_INSTALL=1, print the command instead and fail.
set -eu
# shellcheck source=scripts/progress.sh
. "${0%/*}/progress.sh"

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

has_llvm() { # CLANG
	command -v "$("$1" -print-prog-name=llvm-objcopy)"
}

has_module() { # of Debian's Python, whichever python3 is first on the path
	/usr/bin/python3 -c "import $1"
}

cross_compiler() { # PREFIX
	case $1 in
	*/*)
		command -v "$1gcc" >/dev/null && return
		echo "CROSS_COMPILE names the compiler $1gcc, and there is none." >&2
		exit 1
		;;
	x86_64-linux-gnu-) tool gcc-x86-64-linux-gnu "$1gcc" ;;
	*) tool "gcc-${1%-}" "$1gcc" ;;
	esac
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
	dtmem)
		check host
		need zlib1g-dev zlib compiles zlib.h
		need libjansson-dev jansson compiles jansson.h
		tool cpp cpp
		;;
	library) cross_compiler "${CROSS:-arm-none-eabi-}" ;;
	clang)
		compiler=${CC:-clang}
		tool clang "${compiler%% *}"
		need llvm llvm-objcopy has_llvm "${compiler%% *}"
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
	grade)
		check cc
		tool python3 python3
		;;
	editor)
		tool make make
		tool git git
		tool clangd clangd
		;;
	gdb) tool gdb-multiarch "${GDB:-gdb-multiarch}" ;;
	test)
		check qemu
		check dtmem
		check gdb
		tool g++ c++
		tool git git
		need python3-pytest pytest has_module pytest
		need python3-pytest-xdist pytest-xdist has_module xdist
		need libcmocka-dev cmocka compiles cmocka.h
		tool pkgconf pkg-config
		;;
	linux)
		check qemu
		check dtmem
		tool cpio cpio
		;;
	unpack)
		tool xz-utils xz
		tool bzip2 bzip2
		;;
	conformance)
		check test
		check linux
		check unpack
		check prove
		check editor
		tool qemu-system-misc qemu-system-riscv64
		tool qemu-system-x86 qemu-system-i386
		tool clang clang
		tool lld ld.lld
		need llvm llvm-objcopy has_llvm clang
		tool cmake cmake
		tool flex flex
		tool bison bison
		cross_compiler aarch64-linux-gnu-
		cross_compiler riscv64-unknown-elf-
		cross_compiler i686-linux-gnu-
		;;
	fuzz)
		check dtmem
		check dtc
		tool clang clang
		need libclang-rt-dev libFuzzer has_fuzzer
		;;
	prove)
		tool g++ c++
		need libz3-dev Z3 compiles z3.h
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
	echo "docs/setup.md has the packages of Fedora, Arch and macOS." >&2
	case $missing in
	*gdb-multiarch*) echo "If your gdb for ARM has another name, write GDB = NAME in the file local.mk." >&2 ;;
	esac
	exit 1
fi
sudo=
[ "$(id -u)" = 0 ] || sudo="sudo "
if [ "${NO_INSTALL:-0}" != 0 ]; then
	echo "Missing packages:$missing" >&2
	echo "Install them with: ${sudo}apt-get install --no-install-recommends$missing" >&2
	exit 1
fi
# sudo asks for its password now, where the question can be seen.
[ -z "$sudo" ] || sudo true
# One unreachable source should not stop the install; the install says if it matters. Another apt
# may be at work: the install waits for its lock, and the update, which cannot, is tried again.
# shellcheck disable=SC2016 # for the shell that sudo starts
update='tries=0
until said=$(LC_ALL=C apt-get update -q 2>&1); do
	case $said in *"Could not get lock"*) [ $((tries += 1)) -lt 300 ] && sleep 2 && continue ;; esac
	break
done'
# shellcheck disable=SC2086 # lists of words
step "APT update" $sudo sh -c "$update"
# shellcheck disable=SC2086
step "APT install$missing" $sudo env DEBIAN_FRONTEND=noninteractive apt-get install -y -q \
	-o DPkg::Lock::Timeout=600 --no-install-recommends $missing
