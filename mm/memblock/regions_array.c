/* The array beneath a list. It has room at both ends, so that only the shorter side has to move. */
#include <mm/memblock/regions.h>

/* Long lists spend most of their time moving, and a C library built for size moves bytes. */
#if defined(__arm__) && __ARM_ARCH_ISA_THUMB == 2 && BUILT_FOR_SPEED
#define BURST 8 /* regions: a whole number of 32-byte transfers at either address width */

/* Eight registers that no frame pointer or platform ABI uses. `order` is "ia" or "db". */
#define MOVE_BURSTS(order, to, from, count)                                 \
	for (; (count) >= BURST; (count) -= BURST)                          \
	__asm__ volatile(".rept %c2\n"                                      \
			 "ldm" order " %1!, {r3-r6, r8, r10, r12, lr}\n"    \
			 "stm" order " %0!, {r3-r6, r8, r10, r12, lr}\n"    \
			 ".endr"                                            \
			 : "+r"(to), "+r"(from)                             \
			 : "i"(BURST * sizeof(struct memblock_region) / 32) \
			 : "r3", "r4", "r5", "r6", "r8", "r10", "r12", "lr", "memory")

/* One region: four registers, or six with 64-bit addresses. */
#if EARLYMEM_PHYS_BITS == 32
#define REGION_REGISTERS "{r3-r5, r12}"
#else
#define REGION_REGISTERS "{r3-r6, r8, r12}"
#endif
#define MOVE_REST(order, to, from, count)                           \
	for (; (count); (count)--)                                  \
	__asm__ volatile("ldm" order " %1!, " REGION_REGISTERS "\n" \
			 "stm" order " %0!, " REGION_REGISTERS      \
			 : "+r"(to), "+r"(from)                     \
			 :                                          \
			 : "r3", "r4", "r5", "r6", "r8", "r12", "memory")
#else
#define MOVE_BURSTS(order, to, from, count) (void)0
#define MOVE_REST(order, to, from, count) (void)0
#endif

/* The two halves of memmove(), for whole regions. */
__attribute__((noinline)) static void
move_down(struct memblock_region *to, const struct memblock_region *from, unsigned long count)
{
	MOVE_BURSTS("ia", to, from, count);
	MOVE_REST("ia", to, from, count);
	while (count--)
		*to++ = *from++;
}

__attribute__((noinline)) static void
move_up(struct memblock_region *to, const struct memblock_region *from, unsigned long count)
{
	to += count;
	from += count;
	MOVE_BURSTS("db", to, from, count);
	MOVE_REST("db", to, from, count);
	while (count--)
		*--to = *--from;
}

static void move_list(struct memblock_type *type, struct memblock_region *to)
{
	if ((uintptr_t)to < (uintptr_t)type->regions)
		move_down(to, type->regions, type->cnt);
	else
		move_up(to, type->regions, type->cnt);
	type->regions = to;
}

/* In a short list `regions` stays put: sliding would save next to nothing. */
static bool should_slide(const struct memblock_type *type, unsigned long below, unsigned long above)
{
	return BUILT_FOR_SPEED && below < above && type->cnt > 4;
}

struct memblock_region *regions_open(struct memblock_type *type, const struct memblock_region *at)
{
	const unsigned long used = type->cnt;
	const unsigned long below = at - type->regions, above = used - below;
	struct memblock_region *const array = BUILT_FOR_SPEED ? regions_array(type) : NULL;

	/* A list that has reached one end of its array goes back to the middle. */
	if (should_slide(type, below, above)) {
		if (type->regions == array)
			move_list(type, array + (type->max - used + 1) / 2);
		type->regions--;
		if (below)
			move_down(type->regions, type->regions + 1, below);
	} else {
		if (BUILT_FOR_SPEED && type->regions + used == array + type->max)
			move_list(type, array + (type->max - used) / 2);
		if (above)
			move_up(type->regions + below + 1, type->regions + below, above);
	}
	type->cnt = used + 1;
	return type->regions + below;
}

void regions_close(struct memblock_type *type, struct memblock_region *first,
		   struct memblock_region *stop)
{
	struct memblock_region *const regions = type->regions;
	const unsigned long below = first - regions, above = regions + type->cnt - stop;

	if (should_slide(type, below, above)) {
		regions_array(type);
		type->regions = stop - below;
		type->cnt = below + above;
		move_up(stop - below, regions, below);
		return;
	}
	type->cnt = below + above;
	if (type->cnt)
		move_down(first, stop, above);
	else
		regions[type->cnt++] = (struct memblock_region){ 0 };
}

void regions_rehouse(struct memblock_type *type, struct memblock_region *array, unsigned long max)
{
	move_list(type, array);
	type->array = array;
	type->max = max;
	type->array_is_allocated = false;
}
