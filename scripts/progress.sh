# shellcheck shell=sh
# Sourced by the scripts that install and fetch.

# Say one line, then run a command. Its output shows only if it fails.
step() { # WORDS COMMAND...
	echo "  $1" >&2
	shift
	step_log=$("$@" 2>&1 </dev/null) && return
	printf '%s\n' "$step_log" >&2
	return 1
}
