/*
 * Lab 4: the buddy allocator's free lists, one for each order from 0 to MAX_ORDER - 1.
 *
 * A block of order n has 2^n pages, and is known by the frame number (pfn) of its first page, which
 * is a multiple of 2^n. Each free page is in exactly one block on these lists.
 */
#ifndef LABS_BUDDY_H
#define LABS_BUDDY_H

#include <labs/lab.h>

#define MAX_ORDER 11
#define NO_BLOCK (~0UL)

/* Use the four functions below on it. */
struct free_lists;

/* A block from the list of this order, which stays on the list; NO_BLOCK if the list is empty. */
unsigned long free_list_first(const struct free_lists *lists, unsigned int order);

/* Whether this very block is on the list of this order. It may be asked about any frame. */
bool free_list_has(const struct free_lists *lists, unsigned long pfn, unsigned int order);

/* Put a block on the list of its order, or take it off. */
void free_list_add(struct free_lists *lists, unsigned long pfn, unsigned int order);
void free_list_del(struct free_lists *lists, unsigned long pfn, unsigned int order);

/*
 * Allocate a block of this order, which is below MAX_ORDER, out of a smallest free block that holds
 * it. The rest of that free block stays free, in as few blocks as possible.
 *
 * Result: the block; or NO_BLOCK if no free block is large enough, and then nothing has changed.
 */
unsigned long __rmqueue_smallest(struct free_lists *lists, unsigned int order);

/*
 * Free a block, none of whose pages is free yet. Afterwards no two buddies are both on a list,
 * unless they have the highest order, MAX_ORDER - 1.
 */
void free_one_page(struct free_lists *lists, unsigned long pfn, unsigned int order);

#endif
