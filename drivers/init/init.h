/*
 * The steps from an open tree to a memblock that may be allocated from. The boot image,
 * <earlymem.h> and dtmem all take them, so their order is written once. Not installed.
 *
 * A step that can fail returns 0, or an errno with *cause set.
 */
#ifndef DRIVERS_INIT_INIT_H
#define DRIVERS_INIT_INIT_H

#include <drivers/of/ranges.h>
#include <mm/common/common.h>

/* Whether a finding only says that the DTB lies in the image, or under an entry that repeats it. */
bool earlymem_is_dtb_at_home(const struct of_finding *finding);

/*
 * A survey finds room before any list holds the map. It cuts some addresses into equal pieces, and
 * one pass over the map's ranges sets two bits for each piece. The caller gives the bitmaps,
 * zeroed.
 */
struct survey {
	phys_addr_t first; /* the number of the first piece: its address, shifted */
	unsigned long pieces;
	unsigned int shift;	/* a piece has 1 << shift bytes */
	unsigned long *ram;	/* all of the piece is RAM */
	unsigned long *claimed; /* some of it is claimed */
	/* Where a further survey should start. Both are piece numbers beyond this one, or 0. */
	phys_addr_t next_ram;
	phys_addr_t claimed_to; /* the end of a claim that runs on past the last piece */
};

/* An of_range_fn that notes a range in the survey that is its context. */
void earlymem_survey_range(const struct of_range *range, void *survey);

/* First RAM. */
int earlymem_find_ram(struct of_tree *tree, const char **cause);

struct earlymem_reservations {
	struct phys_range image;
	struct phys_range dtb; /* empty if it is a part of the image */
	/* For a host that has more to do on either side of placing the sized regions; or NULL. */
	void (*before_placing)(void);
	void (*after_placing)(void);
};

/* Then all that has an address, then all that needs one. Only after that may the lists grow. */
int earlymem_reserve_all(struct of_tree *tree, const struct earlymem_reservations *own,
			 const char **cause);

#endif
