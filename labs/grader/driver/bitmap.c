/* Lab 3. A case is a bitmap and a request; the answer is the block and the bitmap afterwards. */
#include <labs/bitmap.h>
#include <labs/grader/driver/driver.h>

void run_case(unsigned long function)
{
	static unsigned char map[1024];
	struct bootmem bdata = { .map = map };
	unsigned long start, end;
	phys_addr_t size, align, goal, block;

	memset(map, 0, sizeof(map));
	bdata.start_pfn = start = take();
	bdata.end_pfn = end = take();
	bdata.hint_pfn = take();
	bdata.last_end = take();
	size = take();
	align = take();
	goal = take();
	for (unsigned long pfn = start; pfn < end; pfn++)
		if (take())
			take_page(&bdata, pfn);

	block = alloc_bootmem_bdata(&bdata, size, align, goal);
	if (bdata.start_pfn != start || bdata.end_pfn != end || bdata.map != map)
		lab_fail("start_pfn, end_pfn or map was changed; they are the caller's");
	give(block);
	give(bdata.hint_pfn);
	give(bdata.last_end);
	for (unsigned long pfn = start; pfn < end; pfn++)
		give(page_is_taken(&bdata, pfn));
}
