/* Heapsort for the ledger: in place, and O(n log n) on any input. */
#include <mm/claims.h>

static bool comes_before(const struct claim *a, const struct claim *b)
{
	if (a->base != b->base)
		return a->base < b->base;
	if (a->size != b->size)
		return a->size > b->size;
	return a->serial < b->serial;
}

/* Put `claim` into the heap's empty slot `at`, or further down where it belongs. */
static void sift_down(struct claim *heap, unsigned long count, unsigned long at, struct claim claim)
{
	for (unsigned long child = 2 * at + 1; child < count; child = 2 * at + 1) {
		if (child + 1 < count && comes_before(&heap[child], &heap[child + 1]))
			child++;
		if (!comes_before(&claim, &heap[child]))
			break;
		heap[at] = heap[child];
		at = child;
	}
	heap[at] = claim;
}

void claims_sort(void)
{
	struct claim *const heap = claims_ledger.entries;

	if (!claims_ledger.unsorted)
		return;
	for (unsigned long at = claims_ledger.cnt / 2; at--;)
		sift_down(heap, claims_ledger.cnt, at, heap[at]);
	for (unsigned long count = claims_ledger.cnt; count-- > 1;) {
		const struct claim displaced = heap[count];

		heap[count] = heap[0];
		sift_down(heap, count, 0, displaced);
	}
	claims_ledger.unsorted = false;
}
