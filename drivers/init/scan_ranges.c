/* earlymem_scan_ranges(): the memory map from a firmware's array of ranges, without a tree. */
#include <drivers/init/kernel.h>

/* The part of a range that fits in phys_addr_t, which may have only 32 bits. */
static struct phys_range reachable(const struct earlymem_range *range)
{
	return phys_range((phys_addr_t)MIN(range->base, PHYS_ADDR_MAX),
			  (phys_addr_t)MIN(range->size, PHYS_ADDR_MAX));
}

static noinline_for_stack int refuse_range(unsigned long index, const char *fault)
{
	struct safe_text cause;

	earlymem_set_cause(&cause, "ranges[", earlymem_decimal(index).text, "] ", fault, NULL);
	return earlymem_fail(-EINVAL, cause.text);
}

static int check_ranges(const struct earlymem_range *ranges, unsigned long count)
{
	if (!ranges && count)
		return earlymem_fail(-EINVAL, EARLYMEM_MESSAGE("the array of ranges is NULL"));
	if (count > OF_MAX_RANGES)
		return earlymem_fail(
			-E2BIG, EARLYMEM_MESSAGE("the map has more ranges than the limit of 4096"));
	for (unsigned long i = 0; i < count; i++) {
		if (ranges[i].type < EARLYMEM_FREE || ranges[i].type > EARLYMEM_NO_MAP)
			return refuse_range(
				i, EARLYMEM_MESSAGE("has a type other than EARLYMEM_FREE, "
						    "EARLYMEM_IN_USE and EARLYMEM_NO_MAP"));
		if (ranges[i].size && ranges[i].size - 1 > UINT64_MAX - ranges[i].base)
			return refuse_range(i,
					    EARLYMEM_MESSAGE("runs past the end of all addresses"));
	}
	return 0;
}

static void survey_ranges(const struct scan *scan, struct survey *survey)
{
	const struct earlymem_range *const ranges = scan->source;

	for (unsigned long i = 0; i < scan->ranges; i++) {
		const struct phys_range bytes = reachable(&ranges[i]);
		const struct of_range range = { .kind = ranges[i].type == EARLYMEM_FREE ?
								OF_RANGE_RAM :
								OF_RANGE_CLAIM,
						.base = bytes.base,
						.size = bytes.end - bytes.base };

		earlymem_survey_range(&range, survey);
	}
}

static int add_ram(const struct earlymem_range *range)
{
	const struct phys_range ram = reachable(range);

	if (range->type == EARLYMEM_NO_MAP)
		return 0;
	if (memblock_physmem_add(ram.base, ram.end - ram.base))
		return -ENOMEM;
	return memblock_add(ram.base, ram.end - ram.base);
}

static int add_claim(const struct earlymem_range *range, enum claim_role role)
{
	const struct phys_range bytes = reachable(range);
	const struct claim claim = { .base = bytes.base,
				     .size = bytes.end - bytes.base,
				     .owner.name = range->name ? range->name : "(unnamed)",
				     .kind = range->type == EARLYMEM_NO_MAP ? CLAIM_NOMAP :
									      CLAIM_LOADED };

	return range->type == EARLYMEM_FREE ? 0 : claims_add_as(&claim, role);
}

/* All RAM comes first and the claims after it, so the higher type wins whatever the order. */
static int fill_lists(const struct scan *scan)
{
	const struct earlymem_config *const config = scan->config;
	const struct earlymem_range image = { config->image_start,
					      config->image_end - config->image_start,
					      EARLYMEM_IN_USE, "image" };
	const struct earlymem_range *const ranges = scan->source;
	int error = 0;

	for (unsigned long i = 0; !error && i < scan->ranges; i++)
		error = add_ram(&ranges[i]);
	if (!error)
		error = add_claim(&image, CLAIM_ROLE_IMAGE);
	for (unsigned long i = 0; !error && i < scan->ranges; i++)
		error = add_claim(&ranges[i], CLAIM_ROLE_NONE);
	if (error)
		return earlymem_fail(-ENOMEM,
				     EARLYMEM_MESSAGE("the ranges do not fit in memblock's lists"));
	if (!memblock_phys_mem_size())
		return earlymem_fail(
			-ENOMEM,
			EARLYMEM_MESSAGE("no RAM: no range is EARLYMEM_FREE or EARLYMEM_IN_USE"));
	return 0;
}

int earlymem_scan_ranges(const struct earlymem_config *config, const struct earlymem_range *ranges,
			 unsigned long count)
{
	struct scan scan = {
		.config = config, .source = ranges, .ranges = count, .survey = survey_ranges
	};
	int error = earlymem_check_config(config);

	if (!error)
		error = check_ranges(ranges, count);
	if (error)
		return error;
	/* The array may itself lie in free RAM, and is read until the lists are filled. */
	if (count)
		scan.source_bytes =
			phys_range(earlymem_virt_to_phys(ranges), count * sizeof(*ranges));
	error = earlymem_begin_scan(&scan);
	if (error)
		return error;
	error = fill_lists(&scan);
	return earlymem_close_workspace(error ? error : earlymem_end_scan(&scan));
}
