/*
 * A piece is one range of RAM that a load takes on one board. A plain file is one piece; a zImage
 * is two, the file and the kernel that it inflates. pieces.c works them out, and loads.c claims
 * them.
 */
#ifndef DTMEM_VIEW_PIECES_H
#define DTMEM_VIEW_PIECES_H

#include <scripts/dtmem/view/view.h>

/* How long a piece stays in RAM, which decides whether and how it is claimed. */
enum lifetime {
	LIFE_LOADED,	/* it is there when Linux starts */
	LIFE_TEMPORARY, /* the loader moves it away, so it is claimed only to show an overlap */
	LIFE_PROGRAM,	/* as LIFE_LOADED, unless it lies in an SRAM or wholly in regions */
	LIFE_RESIDENT,	/* it is there while Linux runs, so regions must cover it */
};

struct piece {
	const struct load *load;
	const struct image *image;
	char *name; /* the pieces of one image, or of one ELF file, share it */
	uint64_t base;
	uint64_t size;
	enum lifetime lifetime;
	const char *remark; /* for the table; or NULL */
};

#define for_each_piece(one, report)                        \
	for (const struct piece *(one) = (report)->pieces; \
	     (report)->piece_count && (one) < (report)->pieces + (report)->piece_count; (one)++)

static inline struct claim_owner owner_of(const struct piece *piece)
{
	return (struct claim_owner){ piece->name, NULL };
}

/* A load's 64-bit range, cut off where phys_addr_t ends. */
static inline struct phys_range range_of(uint64_t base, uint64_t size)
{
	return phys_range((phys_addr_t)MIN(base, PHYS_ADDR_MAX),
			  (phys_addr_t)MIN(size, PHYS_ADDR_MAX));
}

#endif
