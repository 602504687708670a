/*
 * What the files behind <earlymem.h> share.
 *
 * A scan builds the memory map from a device tree or from an array of ranges. The host is the
 * program that links the library. Both kinds of scan take the same steps: earlymem_check_config(),
 * earlymem_begin_scan(), their own filling of the lists, earlymem_end_scan(), and at last
 * earlymem_close_workspace(), which keeps the new map or undoes the scan.
 */
#ifndef DRIVERS_INIT_KERNEL_H
#define DRIVERS_INIT_KERNEL_H

#include <drivers/earlymem.h>
#include <drivers/init/init.h>
#include <mm/handover/handover.h>

/* What a scan remembers of the configuration and the tree, for port.c and for later calls. */
struct earlymem_host {
	void (*print)(const char *text);
	uint64_t origin;	   /* the physical address of pointer 0, modulo 2^64 */
	phys_addr_t pointer_limit; /* RAM from this address up cannot have a pointer */
	struct phys_range initrd;  /* the file's own bytes; its claim is whole pages */
};

extern struct earlymem_host earlymem_host;

/* The state of one scan. */
struct scan {
	const struct earlymem_config *config;
	const void *source;		/* the tree, or the array of ranges */
	struct phys_range source_bytes; /* where the source lies; no table may overwrite it */
	unsigned long ranges;		/* how many ranges the source has */
	/* Pass the source's ranges to earlymem_survey_range(). */
	void (*survey)(const struct scan *scan, struct survey *survey);
	/* Pass the alloc-ranges of the regions that give only a size, as claimed. May be NULL. */
	void (*survey_alloc_ranges)(const struct scan *scan, struct survey *survey);
	struct phys_range stack; /* the RAM to reserve for the running stack; usually empty */
};

/* scan.c. These print the cause of a failure. */

int earlymem_check_config(const struct earlymem_config *config);
int earlymem_begin_scan(struct scan *scan);
int earlymem_end_scan(const struct scan *scan);

/* Print a piece of a line. */
void earlymem_print(const char *text);
/* Print the cause as a line, and return `error`. */
int earlymem_fail(int error, const char *cause);

/* Whether one of the library's own variables has a byte in a range. */
bool earlymem_has_variable_in(struct phys_range range);

/*
 * room.c. These read the scan's source, because its ranges are not in memblock yet. They also
 * respect what the host has put into memblock.
 */

bool earlymem_byte_would_be_free(const struct scan *scan, phys_addr_t address);

/*
 * The address above which a scan puts its tables if it can. A kernel that has mapped only a part of
 * RAM often starts that mapping at its image, and not at the start of RAM.
 */
static inline phys_addr_t table_floor(const struct earlymem_config *config)
{
	return config->lowmem_end ? (phys_addr_t)config->image_start : 0;
}

/*
 * The lowest free pages between table_floor() and `limit` that hold `size` bytes. If there are
 * none, the lowest below `limit`; or 0.
 */
phys_addr_t earlymem_find_room(const struct scan *scan, phys_addr_t size, phys_addr_t limit);

/* workspace.c */

/*
 * Save memblock's state, and move its lists to free RAM below `limit` if the scan needs that. False
 * if there is no room.
 */
bool earlymem_open_workspace(const struct scan *scan, phys_addr_t limit);
/* Once the map is complete, claim the RAM that the lists were moved to, if they were. */
bool earlymem_claim_workspace(void);
/* If `error` is 0 keep the new map, and else put everything back. Result: `error`. */
int earlymem_close_workspace(int error);

#endif
