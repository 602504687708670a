/* Forced into Linux's memblock tests: our memblock, and the few kernel helpers that they use. */
#ifndef TESTS_LINUX_AS_LINUX_H
#define TESTS_LINUX_AS_LINUX_H

#include <mm/memblock.h>
#include <string.h>

typedef uint64_t u64;

#define __maybe_unused __attribute__((unused))
#define _AC(number, suffix) number##suffix
#define BUILD_BUG_ON(condition) _Static_assert(!(condition), #condition)
#define ALIGN(x, align) (((x) + (align)-1) / (align) * (align))
#define round_up(x, align) ALIGN(x, align)
#define round_down(x, align) ((x) / (align) * (align))
#define movable_node_is_enabled() memblock.movable_nodes

#endif
