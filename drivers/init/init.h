/*
 * The steps that fill memblock from an open device tree, so that it can be allocated from. The boot
 * image, <earlymem.h> and dtmem all call them, so their order is written only once. This header is
 * not installed.
 *
 * A step that can fail returns 0, or an errno with *cause set.
 */
#ifndef DRIVERS_INIT_INIT_H
#define DRIVERS_INIT_INIT_H

#include <drivers/of/ranges.h>
#include <mm/common/common.h>

/*
 * Whether a finding is a harmless overlap of the DTB: with the image that it is built into, or with
 * a /memreserve/ entry that starts at the DTB and so is meant to protect it.
 */
bool earlymem_is_expected_dtb_overlap(const struct of_finding *finding);

/*
 * A survey finds free RAM before memblock's lists have been filled. It divides a range of addresses
 * into equal pieces, such as pages. One pass over the ranges of the memory map then records in two
 * bitmaps which pieces are RAM and which are claimed. The caller provides the bitmaps, zeroed.
 */
struct survey {
	phys_addr_t first; /* the number of the first piece: its address, shifted */
	unsigned long pieces;
	unsigned int shift;	/* a piece has 1 << shift bytes */
	unsigned long *ram;	/* all of the piece is RAM */
	unsigned long *claimed; /* some of it is claimed */
	/* These let the next survey skip ahead. Each is a piece number beyond this survey, or 0. */
	phys_addr_t next_ram;	/* the first piece of RAM after the last piece */
	phys_addr_t claimed_to; /* the end of a claim that runs on past the last piece */
};

/* Record a range in a survey. It has the type of_range_fn, for of_for_each_range(). */
void earlymem_survey_range(const struct of_range *range, void *survey);

/* The first step: add the tree's RAM to memblock. */
int earlymem_find_ram(struct of_tree *tree, const char **cause);

/* What the caller adds to the tree's reservations. */
struct earlymem_reservations {
	struct phys_range image;
	struct phys_range dtb; /* empty if it is a part of the image */
	/* Called before and after the regions that give only a size are placed. May be NULL. */
	void (*before_placing)(void);
	void (*after_placing)(void);
};

/*
 * The second step: claim all ranges that have a fixed address, and then place the regions that give
 * only a size. memblock's lists may grow only after that, or a new array could land on such a
 * range.
 */
int earlymem_reserve_all(struct of_tree *tree, const struct earlymem_reservations *own,
			 const char **cause);

#endif
