/* One boot runs one workload, so that Linux's memblock needs no way to start again. */
#ifndef TESTS_BENCH_BENCH_H
#define TESTS_BENCH_BENCH_H

#include <mm/pfn.h>
#include <tests/bench/timer.h>

#define RAM_BASE 0x61000000
#define RAM_SIZE 0x3f000000

struct workload {
	const char *name;
	/* Returns the number of calls that the count is to be divided by. */
	unsigned int (*run)(unsigned int n);
};

/* Each image has its own. The table ends with an empty entry. */
extern const struct workload workloads[];
void prepare(bool large_lists);
/* Of all results, and of the state at the end. */
uint64_t final_digest(void);

/* What follows the first line of the order: a workload's input. */
extern char *input;

extern uint32_t ticks;

static inline void begin_count(void)
{
	ticks -= timer_ticks();
	__asm__ volatile("" ::: "memory");
}

static inline void end_count(void)
{
	__asm__ volatile("" ::: "memory");
	ticks += timer_ticks();
}

#endif
