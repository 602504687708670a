/*
 * What the files behind <earlymem.h> share.
 *
 * Both scans take the same steps: earlymem_check_config(), earlymem_begin_scan(), their own filling
 * of the lists, earlymem_end_scan(), and at last earlymem_close_workspace(), which keeps or undoes
 * it all.
 */
#ifndef DRIVERS_INIT_KERNEL_H
#define DRIVERS_INIT_KERNEL_H

#include <drivers/earlymem.h>
#include <drivers/init/init.h>
#include <mm/handover/handover.h>

/* What a scan leaves for the default port, and for the later calls. */
struct earlymem_host {
	void (*print)(const char *text);
	uint64_t origin;	   /* the physical address of pointer 0, modulo 2^64 */
	phys_addr_t pointer_limit; /* where the RAM ends that a pointer could reach */
	struct phys_range initrd;  /* the file's own bytes; its claim is whole pages */
};

extern struct earlymem_host earlymem_host;

/* A map that is being scanned. */
struct scan {
	const struct earlymem_config *config;
	const void *source; /* the tree, or the array of ranges */
	struct phys_range source_bytes;
	unsigned long ranges;
	/* Pass the source's ranges to earlymem_survey_range(). */
	void (*survey)(const struct scan *scan, struct survey *survey);
	/* The same for the places that its sized regions are confined to; or NULL. */
	void (*survey_wishes)(const struct scan *scan, struct survey *survey);
	struct phys_range stack; /* what is kept back for the running stack; usually nothing */
};

/* scan.c. These print the cause of a failure. */

int earlymem_check_config(const struct earlymem_config *config);
int earlymem_begin_scan(struct scan *scan);
int earlymem_end_scan(const struct scan *scan);

/* Print a piece of a line. */
void earlymem_say(const char *text);
/* Print the cause as a line, and return `error`. */
int earlymem_fail(int error, const char *cause);

/* Whether one of the library's own variables has a byte in a range. */
bool earlymem_has_variable_in(struct phys_range range);

/* room.c: questions about a map that no list holds yet. What the host has in memblock counts too.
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

/* Note memblock's state, and see to it that the scan's ranges fit without changing the host's. */
bool earlymem_open_workspace(const struct scan *scan, phys_addr_t limit);
/* Once the map is complete, claim the RAM that the lists lie in, if they do. */
bool earlymem_claim_workspace(void);
/* If `error` is 0 keep the new map, and else put everything back. Result: `error`. */
int earlymem_close_workspace(int error);

#endif
