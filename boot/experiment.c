/* The boot without an experiment. Each function is weak, so an experiment's own takes its place. */
#include <boot/experiment.h>

__attribute__((weak)) void after_machine(void)
{
}

__attribute__((weak)) void after_reservations(void)
{
}

__attribute__((weak)) void after_bootmem(void)
{
}

__attribute__((weak)) void after_pages(void)
{
}
