/* Claiming the pieces of what is loaded, and checking them against a board's map. */
#include <scripts/dtmem/view/pieces.h>
#include <stdlib.h>
#include <string.h>

#define REGIONS (CLAIM_RESERVED | CLAIM_NOMAP | CLAIM_REUSABLE | CLAIM_MEMRESERVE)

static phys_addr_t ram_in(const struct piece *piece)
{
	const struct phys_range range = range_of(piece->base, piece->size);

	return memory_map_ram_in(range.base, range.end - range.base);
}

/* The first claim of these kinds that shares bytes with a piece, other than its own; or NULL. */
static const struct claim *first_claim_in(const struct piece *piece, enum claim_kind kinds)
{
	const struct phys_range range = range_of(piece->base, piece->size);
	const struct claim *claim = NULL;

	do
		claim = claims_find(range.base, range.end - range.base, kinds, claim);
	while (claim && claim->owner.name == piece->name);
	return claim;
}

/*
 * The rest of a piece, from the first byte that no claim covers. Only the claims for which `covers`
 * is true count. The range is empty if the whole piece is covered.
 */
static struct phys_range uncovered(const struct piece *piece,
				   bool (*covers)(const struct claim *claim, const void *context),
				   const void *context)
{
	struct phys_range rest = range_of(piece->base, piece->size);
	const struct claim *claim;

	claims_sort();
	for_each_claim(claim)
		if (claim->base <= rest.base && claim_end(claim) > rest.base &&
		    covers(claim, context))
			rest.base = claim_end(claim);
	return rest;
}

static bool is_region(const struct claim *claim, const void *context)
{
	(void)context;
	return claim->kind & REGIONS;
}

/* A program may be meant for an SRAM or a TCM, often under the address that its own core uses. */
static bool is_program_outside_ram(const struct piece *piece)
{
	return piece->image->format == IMAGE_PROGRAM && !ram_in(piece) &&
	       !first_claim_in(piece, CLAIM_ANY);
}

/*
 * Whether a piece that is not LIFE_LOADED gets a claim. A file that the loader moves away needs one
 * only if it is in trouble where it lies. Firmware needs none if reserved regions cover it, since
 * that is where it belongs.
 */
static bool needs_claim(const struct piece *piece)
{
	if (piece->lifetime == LIFE_TEMPORARY)
		return first_claim_in(piece, CLAIM_ANY) ||
		       (memblock_phys_mem_size() && ram_in(piece) < piece->size);
	return !is_program_outside_ram(piece) && !range_is_empty(uncovered(piece, is_region, NULL));
}

static int claim_piece(const struct report *report, struct of_tree *tree, const struct piece *piece)
{
	const struct phys_range range = range_of(piece->base, piece->size);
	const struct claim claim = { .base = range.base,
				     .size = range.end - range.base,
				     .owner = owner_of(piece),
				     .kind = CLAIM_LOADED };

	if (piece->lifetime == LIFE_RESIDENT)
		return of_reserve_resident(tree, piece->name, claim.base, claim.size);
	return claims_add_as(&claim,
			     piece->load == &report->own_fit ? CLAIM_ROLE_NONE : CLAIM_ROLE_LOAD);
}

void claim_loads(const struct report *report, struct of_tree *tree)
{
	for_each_piece(piece, report)
		if (!tree->status && piece->lifetime == LIFE_LOADED)
			tree->status = claim_piece(report, tree, piece);
}

void claim_loads_beside_regions(const struct report *report, struct of_tree *tree)
{
	for_each_piece(piece, report)
		if (!tree->status && piece->lifetime != LIFE_LOADED && needs_claim(piece))
			tree->status = claim_piece(report, tree, piece);
}

void take_loads(const struct report *report, struct address_set *set)
{
	for_each_piece(piece, report)
		set_take(set, piece->base, piece->size);
}

/* The device that firmware is named after. */
struct device {
	const struct report *report;
	const char *name;
};

/*
 * Whether a node is the device. The user may name it by path, by label, or by name with or without
 * the unit address.
 */
static bool is_path_of(const struct device *device, const char *path)
{
	const char *const name = strrchr(path, '/') + 1;
	const size_t length = strlen(device->name);
	char *const label = label_of(device->report, (struct claim_owner){ path + 1, "" });
	const bool has_label = label && !strcmp(label, device->name);

	free(label);
	return has_label || !strcmp(path, device->name) ||
	       (!strncmp(name, device->name, length) && (!name[length] || name[length] == '@'));
}

static bool is_region_of(const struct claim *claim, const void *context)
{
	const struct device *const device = context;
	const struct words users = users_of(device->report, claim->owner);
	bool found = false;

	for (size_t i = 0; i < users.count && !found; i++)
		found = is_path_of(device, users.items[i]);
	free(users.items);
	return found;
}

static bool has_regions(const struct device *device)
{
	const struct claim *claim;

	for_each_claim(claim)
		if (is_region_of(claim, device))
			return true;
	return false;
}

/*
 * Linux's remoteproc, which starts a coprocessor, looks up each segment of the firmware in that
 * device's regions. It refuses the firmware if one lies outside them.
 */
static void check_own_regions(const struct report *report, const struct piece *piece)
{
	const struct device device = { report, piece->load->name };
	const struct phys_range rest = uncovered(piece, is_region_of, &device);

	if (!range_is_empty(rest) && has_regions(&device))
		of_report(report->tree, OF_UNUSABLE, owner_of(piece),
			  BYTES(piece->base, piece->size),
			  FACT("%s is not all in the regions of that device's memory-region",
			       SPAN_TEXT(piece->base, piece->size)),
			  ADVICE("Linux will not load this firmware"),
			  CURE("give the device a region for %s", ADDR_TEXT(rest.base)));
}

void check_loads(const struct report *report)
{
	for_each_piece(piece, report) {
		if (is_program_outside_ram(piece))
			of_report(report->tree, OF_UNCHECKED, owner_of(piece),
				  BYTES(piece->base, piece->size),
				  FACT("%s is in no RAM or region that the tree declares",
				       SPAN_TEXT(piece->base, piece->size)),
				  ADVICE("it is taken to be a core's own memory"));
		else if (piece->lifetime == LIFE_RESIDENT)
			check_own_regions(report, piece);
		else if (memblock_phys_mem_size() && ram_in(piece) < piece->size &&
			 (piece->lifetime == LIFE_LOADED || needs_claim(piece)))
			of_report(report->tree, OF_UNUSABLE, owner_of(piece),
				  BYTES(piece->base, piece->size),
				  FACT("%s is %s RAM", SPAN_TEXT(piece->base, piece->size),
				       ram_in(piece) ? "only partly in" : "not in"),
				  ADVICE("what is loaded outside is lost"),
				  CURE("load it into RAM%s",
				       piece->load->has_decimal_base ?
					       " (a BASE without 0x is decimal)" :
					       ""));
	}
}

static const struct piece *piece_named(const struct report *report, const char *name)
{
	for_each_piece(piece, report)
		if (piece->name == name)
			return piece;
	return NULL;
}

/*
 * Whether a piece may overlap the FIT or uImage that it comes from. It may if it is used where it
 * lies in that file. So may the kernel that a zImage inflates, as the loader has finished with the
 * file by then.
 */
static bool may_overlap_container(const struct piece *piece, const struct piece *container)
{
	const struct image *const image = piece->image;

	if (container->image->format != IMAGE_CONTAINER || container->load != piece->load)
		return false;
	return image->is_in_place || (image->format == IMAGE_ZIMAGE &&
				      !ranges_meet(range_of(image->base, image->size),
						   range_of(container->base, container->size)));
}

static bool is_zimage(const struct piece *piece)
{
	return piece && piece->image->format == IMAGE_ZIMAGE;
}

void add_finding_about_loads(struct report *report, const struct of_finding *found)
{
	const struct piece *const first = piece_named(report, found->owners[0].name);
	const struct piece *const second = piece_named(report, found->owners[1].name);

	/* check_loads() reports a load outside RAM itself, with better advice. */
	if (first && found->kind == OF_OUTSIDE_RAM)
		return;
	if (first && second &&
	    (first == second || may_overlap_container(first, second) ||
	     may_overlap_container(second, first)))
		return;
	add_finding(report, found);
	if (found->kind == OF_OVERLAP && (is_zimage(first) || is_zimage(second)))
		set_advice(&report->findings[report->finding_count - 1], found,
			   "a zImage takes these bytes to inflate its kernel",
			   "move the other out of its way");
}

const char *load_remark(const struct report *report, const struct claim *claim)
{
	for_each_piece(piece, report)
		if (piece->name == claim->owner.name && piece->base == claim->base)
			return piece->remark;
	return NULL;
}
