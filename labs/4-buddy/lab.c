/*
 * Lab 4, buddy: join and split blocks of pages.
 *
 * README.md beside this file has the steps and hints, and <labs/buddy.h> has the exact contract.
 * Add any static functions that you like. `make grade LAB=4` grades this file.
 */
#include <labs/buddy.h>

void free_one_page(struct free_lists *lists, unsigned long pfn, unsigned int order)
{
	TODO();
}

unsigned long __rmqueue_smallest(struct free_lists *lists, unsigned int order)
{
	TODO();
}
