#!/bin/sh
# What a compiler needs to build the library. Both make and CMake ask here, so each rule exists once.
# usage: toolchain.sh QUESTION COMPILER [FLAG...]
#   hosted          the flags for a library that is installed beside a C library, one on each line
#   bare            the same for bare metal, where only the compiler's own headers exist
#   ar, nm, objcopy that program, for the compiler's target
#   macros          the names of the macros that the compiler defines
# The FLAGs are the user's own. They can change the target, as --target, -m32 and -mabi do.
set -eu

question=$1
shift
definitions=$("$@" -w -dM -E -x c /dev/null)
macros=$(echo "$definitions" | cut -d ' ' -f 2)
given=" $* "

defines() { # MACRO
	echo "$macros" | grep -qx "$1"
}

was_given() { # START_OF_A_FLAG
	case $given in *" $1"*) return 0 ;; esac
	return 1
}

flags() {
	printf '%s\n' "$@"
}

# A kernel may call the library before the FPU is on, and need not save the FPU's registers for it.
no_fpu() {
	if defines __riscv; then
		flags -fno-tree-vectorize
		# GCC has no single flag here, and would keep integers in spare FPU registers.
		defines __clang__ || seq -f '-ffixed-f%g' 0 31
	elif defines __arm__ && defines __clang__; then
		flags -mno-implicit-float
	elif defines __arm__ || defines __aarch64__ || defines __x86_64__ || defines __i386__; then
		flags -mgeneral-regs-only
	fi
}

any_target() {
	flags -ffunction-sections -fdata-sections -fomit-frame-pointer
	# A kernel has no guard value, and no checked versions of the string functions.
	flags -fno-stack-protector -U_FORTIFY_SOURCE
	no_fpu
	# An interrupt in a kernel overwrites the red zone, the 128 bytes below the stack pointer.
	! defines __x86_64__ || flags -mno-red-zone
}

bare_metal() { # COMPILER [FLAG...]
	flags -ffreestanding -fno-asynchronous-unwind-tables -fno-unwind-tables -nostdinc \
		"-isystem$(dirname "$0")/freestanding" "-isystem$("$@" -print-file-name=include)"
	if defines __arm__; then
		# With the MMU off, an unaligned access faults.
		flags -mno-unaligned-access
		# clang would call __aeabi_memcpy and its relatives, which libgcc does not have.
		! defines __clang__ || flags -meabi gnu
	elif defines __aarch64__; then
		flags -mstrict-align
	elif defines __riscv; then
		# The default model reaches only the lowest 2 GiB, and RAM usually starts above that.
		was_given -mcmodel= || flags -mcmodel=medany
	elif defines __x86_64__; then
		# Such code can be linked at a low address or in the higher half.
		was_given -mcmodel= || was_given -fno-pi || flags -fpie
	elif defines __i386__; then
		was_given -fpi || was_given -fPI || flags -fno-pie
	fi
}

case $question in
hosted) any_target ;;
bare)
	any_target
	bare_metal "$@"
	;;
ar | nm | objcopy)
	# LLVM's programs serve every target. GCC knows where those of its own target are.
	if ! defines __clang__ || ! command -v "$("$@" -w -print-prog-name="llvm-$question")"; then
		"$@" -w -print-prog-name="$question"
	fi
	;;
macros) echo "$macros" ;;
*)
	echo "toolchain.sh: no question '$question'" >&2
	exit 2
	;;
esac
