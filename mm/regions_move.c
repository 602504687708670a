#include <mm/regions_move.h>

#if defined(__arm__) && __ARM_ARCH_ISA_THUMB == 2 && !defined(__OPTIMIZE_SIZE__)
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
#else
#define MOVE_BURSTS(order, to, from, count) (void)0
#endif

void regions_move_down(struct memblock_region *to, const struct memblock_region *from,
		       unsigned long count)
{
	MOVE_BURSTS("ia", to, from, count);
	while (count--)
		*to++ = *from++;
}

void regions_move_up(struct memblock_region *to, const struct memblock_region *from,
		     unsigned long count)
{
	to += count;
	from += count;
	MOVE_BURSTS("db", to, from, count);
	while (count--)
		*--to = *--from;
}
