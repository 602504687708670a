/*
 * The rules that must look at every device. They change no list, so a boot does without them.
 */
#include <drivers/of/blob/roles.h>
#include <drivers/of/check/check.h>

#define PCI_ADDRESS_CELLS 3

/* One wrong bank can cover dozens of devices. Reporting a few of them is enough to show it. */
#define MAX_DEVICES_NAMED 4

/* RAM in a range that Linux would hand out; an empty range if there is none. */
static struct phys_range free_ram_in(uint64_t base, uint64_t size)
{
	const struct phys_range range = phys_range((phys_addr_t)base, of_reachable(base, size));
	struct phys_range free = { 0, 0 };

	if (!memblock_next_range(range.base, &memblock.memory, &memblock.reserved, NUMA_NO_NODE,
				 MEMBLOCK_HOTPLUG, &free.base, &free.end, NULL))
		return NO_RANGE;
	return range_shared(range, free);
}

/* Report a device's range that is also free RAM. Result: whether it was reported. */
static noinline_for_stack bool check_unused(const struct of_walk *walk, enum of_property property,
					    const char *what, uint64_t base, uint64_t size)
{
	const struct phys_range shared = free_ram_in(base, size);

	if (range_is_empty(shared))
		return false;
	of_report(walk->tree, OF_RAM_IN_USE, earlymem_of_deep_owner(walk), PROPERTY(property),
		  BYTES(shared.base, shared.end - shared.base),
		  FACT("the RAM %s is also its %s",
		       SPAN_TEXT(shared.base, shared.end - shared.base), what),
		  ADVICE("Linux will hand it out"), CURE("end the bank earlier or reserve it"));
	return true;
}

/*
 * A bus's own reg is not checked against RAM. An SRAM or a PCI host bridge has `ranges` too, but
 * does not count as a bus.
 */
static bool is_bus(const struct of_node *node)
{
	static const char *const sram = "mmio-sram";

	return of_has(node, PROP_RANGES) && earlymem_of_node_match(node, &sram, 1) < 0 &&
	       !cells_say(of_get(node, PROP_DEVICE_TYPE), "pci");
}

/* A system controller may have an empty `ranges`, and children whose reg counts from its own. */
static bool is_offset_in_parent(const struct of_walk *walk, uint64_t address)
{
	const struct of_bus *const parent = &walk->path[walk->depth - 1];
	struct cells reg;
	uint64_t base, size;

	if (walk->depth < 2 || of_bus_ranges(walk, walk->depth - 1).bytes)
		return false;
	reg.next = fdt_getprop(walk->tree->fdt, parent->offset, "reg", &reg.bytes);
	return cells_read_pair(&reg, parent[-1].sizes, &base, &size) && address < size &&
	       address < base;
}

static bool check_registers(const struct of_walk *walk)
{
	struct cells reg = of_get(&walk->node, PROP_REG);
	uint64_t base, size;

	if (!of_has(&walk->node, PROP_COMPATIBLE) || is_bus(&walk->node))
		return false;
	while (cells_read_pair(&reg, of_reg_sizes(walk), &base, &size))
		if (!is_offset_in_parent(walk, base) && earlymem_of_walk_translate(walk, &base) &&
		    check_unused(walk, PROP_REG, "registers or SRAM", base, size))
			return true;
	return false;
}

static void check_pci_ranges(const struct of_walk *walk)
{
	const struct cell_sizes own = walk->path[walk->depth].sizes;
	struct cells ranges = of_get(&walk->node, PROP_RANGES);
	struct cells_mapping mapping;

	/* Check only a host bridge. A bridge behind it maps PCI addresses, not the CPU's. */
	if (!cells_say(of_get(&walk->node, PROP_DEVICE_TYPE), "pci") ||
	    own.address != PCI_ADDRESS_CELLS || of_reg_sizes(walk).address == PCI_ADDRESS_CELLS)
		return;
	while (cells_read_mapping(&ranges, own, of_reg_sizes(walk).address, &mapping))
		if (earlymem_of_walk_translate(walk, &mapping.parent) &&
		    check_unused(walk, PROP_RANGES, "PCI window", mapping.parent, mapping.size))
			return;
}

/*
 * A waiting CPU polls the word at its cpu-release-addr, so that word must not be free RAM. CPUs
 * mostly share one word, and *last keeps it from being reported twice. An address of 0 is left for
 * the loader to fill in.
 */
static void check_spin_table(const struct of_walk *walk, uint64_t *last)
{
	uint64_t address;

	if (!cells_number(of_get(&walk->node, PROP_CPU_RELEASE_ADDR), 1, 2, &address) || !address ||
	    address == *last ||
	    fdt_stringlist_search(walk->tree->fdt, walk->node.offset, "enable-method", "psci") == 0)
		return;
	check_unused(walk, PROP_CPU_RELEASE_ADDR, "spin table", address, sizeof(uint64_t));
	*last = address;
}

/*
 * Whether a device can reach a claim by DMA. Only the dma-ranges of its topmost bus is read,
 * because that one maps to the CPU's addresses.
 */
static bool can_reach(const struct of_walk *device, const struct claim *claim)
{
	const void *const fdt = device->tree->fdt;
	struct cells_mapping mapping;
	struct cells ranges;

	/* An IOMMU gives the device other addresses. */
	if (device->depth < 2 || fdt_getprop(fdt, device->node.offset, "iommus", NULL))
		return true;
	ranges.next = fdt_getprop(fdt, device->path[1].offset, "dma-ranges", &ranges.bytes);
	if (!ranges.next || !ranges.bytes)
		return true;
	while (cells_read_mapping(&ranges, device->path[1].sizes, device->path[0].sizes.address,
				  &mapping))
		if (claim->base >= mapping.parent &&
		    claim_end(claim) - mapping.parent <= mapping.size)
			return true;
	return false;
}

static noinline_for_stack void check_reach(const struct of_walk *device, const char *pool_name)
{
	const struct claim *claim;
	struct safe_text user;

	for_each_claim(claim) {
		if (claim->owner.name != pool_name || can_reach(device, claim))
			continue;
		claim_owner_to_text(&user, earlymem_of_deep_owner(device));
		of_report(device->tree, OF_LINUX_IGNORES, claim->owner,
			  BYTES(claim->base, claim->size),
			  FACT("%s is outside the dma-ranges of its user %s",
			       SPAN_TEXT(claim->base, claim->size), user.text),
			  ADVICE("the device cannot reach it"), CURE("move it"));
		return;
	}
}

/* What matters of the node that a memory-region names. */
struct used_region {
	const char *name; /* NULL if there is no such node */
	bool is_enabled;
	bool is_pool;
};

static noinline_for_stack struct used_region look_up(const struct of_tree *tree, uint32_t phandle)
{
	struct of_walk walk;

	if (!earlymem_of_find_phandle(&walk, tree, phandle))
		return (struct used_region){ .name = NULL };
	return (struct used_region){ walk.node.name, of_node_enabled(&walk.node),
				     earlymem_linux_pool_type(tree, &walk.node) != NOT_A_POOL };
}

static noinline_for_stack void report_disabled(const struct of_walk *device, const char *name)
{
	of_report(device->tree, OF_LINUX_IGNORES, earlymem_of_deep_owner(device),
		  PROPERTY(PROP_MEMORY_REGION),
		  FACT("its memory-region %s is disabled", SAFE_TEXT(name)),
		  ADVICE("Linux reserves nothing for it"),
		  CURE("enable the region or disable the device"));
}

static void check_memory_region(const struct of_walk *device)
{
	struct cells list = of_get(&device->node, PROP_MEMORY_REGION);
	uint64_t phandle;

	for (int left = OF_MAX_LOOKUPS; left && cells_read(&list, 1, &phandle); left--) {
		struct used_region region;

		if (!phandle) /* an empty place in the list */
			continue;
		region = look_up(device->tree, (uint32_t)phandle);
		if (!region.name)
			of_report(device->tree, OF_MALFORMED, earlymem_of_deep_owner(device),
				  PROPERTY(PROP_MEMORY_REGION),
				  FACT("memory-region names no node: none has the phandle %s",
				       HEX_TEXT(phandle)));
		else if (!region.is_enabled)
			report_disabled(device, region.name);
		else if (region.is_pool)
			check_reach(device, region.name);
	}
}

static noinline_for_stack void check_fragment(const struct of_walk *walk)
{
	if (walk->depth == 2 && of_name_is(walk->node.name, "__overlay__"))
		of_report(walk->tree, OF_LINUX_IGNORES,
			  ((struct claim_owner){ of_bus_name(walk, 1), "" }),
			  FACT("it is a fragment of an overlay, in a whole board's tree"),
			  ADVICE("nothing applies it, neither in Linux nor here"),
			  CURE("move its contents to their target"));
}

void of_check_devices(const struct of_tree *tree)
{
	uint64_t spin_table = 0;
	int devices_named = 0;
	struct of_walk walk;

	if (!tree->fdt)
		return;
	for (earlymem_of_walk_begin(&walk, tree); earlymem_of_walk_next(&walk);) {
		if (walk.depth < 1 || walk.depth > OF_MAX_DEPTH || !walk.path[walk.depth].enabled)
			continue;
		check_fragment(&walk);
		check_memory_region(&walk);
		/* The nodes with a role are RAM, or are claimed already. */
		if (earlymem_of_role_of(&walk) != ROLE_NONE)
			continue;
		if (devices_named < MAX_DEVICES_NAMED)
			devices_named += check_registers(&walk);
		check_pci_ranges(&walk);
		check_spin_table(&walk, &spin_table);
	}
}
