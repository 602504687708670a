/*
 * The steps from an open tree to a memblock that may be allocated from. The boot image and
 * earlymem_init() both take them, so their order is written once. Not installed.
 *
 * Each returns 0, or an errno with *cause set.
 */
#ifndef DRIVERS_INIT_INIT_H
#define DRIVERS_INIT_INIT_H

#include <drivers/of/tree.h>
#include <mm/common/common.h>

/* Whether a finding only says that the DTB lies in the image, or under an entry that repeats it. */
bool earlymem_is_dtb_at_home(const struct of_finding *finding);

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
