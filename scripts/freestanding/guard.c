/*
 * Debian builds libfdt with the stack protector. This goes into that archive, for a host without
 * one.
 */
#include <stdint.h>

__attribute__((weak)) const uintptr_t __stack_chk_guard = 0xff0a0d00;

__attribute__((weak, noreturn)) void __stack_chk_fail(void)
{
	__builtin_trap();
}
