#!/bin/sh
# Compile a lab or an experiment. The object is replaced only if it has changed, so that make links
# the image again only then.
# usage: compile-own.sh lab|experiment SOURCE OBJECT COMPILER [FLAG...]
set -eu

kind=$1 source=$2 object=$3
shift 3
hooks='after_machine after_reservations after_bootmem after_pages'

fail() {
	echo "The $kind $source: $1" >&2
	exit 1
}

# The boot would pass over a function with a slightly wrong name, and say nothing.
check_hooks() {
	defined=$("${CROSS}nm" -g --defined-only "$new" | sed -n 's/.* T \(after_.*\)/\1/p')
	found=
	for name in $defined; do
		case " $hooks " in
		*" $name "*) found=yes ;;
		*) echo "$source: warning: the boot does not call $name(); it calls $hooks" >&2 ;;
		esac
	done
	[ -n "$found" ] || fail "it defines none of $hooks"
}

case $source in
\~/*) source=$HOME/${source#??} ;;
-* | @*) source=./$source ;;
esac
[ -f "$source" ] || fail "no such file"
mkdir -p "${object%/*}"
new=$object.$$
trap 'rm -f "$new"' EXIT
"$@" -Werror=implicit-function-declaration -c -x c "$source" -o "$new"
[ "$kind" = lab ] || check_hooks
cmp -s "$new" "$object" || mv "$new" "$object"
