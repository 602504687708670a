/* Drawing a stretch of addresses to scale, before and after a change. */
#include <boot/monitor/internal.h>
#include <string.h>

#define MARGIN_PAGES 8
#define REACH 16 /* times the size of the change */

/* A cell shows the shortest thing in it, so that a small gap or region is never lost. */
struct canvas {
	const struct run *window;
	char *cells;
	phys_addr_t shortest[PICTURE_CELLS];
};

static struct canvas new_canvas(const struct run *window, char *cells)
{
	struct canvas canvas = { .window = window, .cells = cells };

	memset(cells, ' ', PICTURE_CELLS);
	cells[PICTURE_CELLS] = '\0';
	memset(canvas.shortest, 0xff, sizeof(canvas.shortest));
	return canvas;
}

/* The nearest boundary between cells. */
static unsigned int cell_at(const struct run *window, phys_addr_t address)
{
	const uint64_t span = window->end - window->start;
	const uint64_t offset = MIN(MAX(address, window->start), window->end) - window->start;

	return (unsigned int)((offset * PICTURE_CELLS + span / 2) / span);
}

static void paint(struct canvas *canvas, struct run run)
{
	const unsigned int first = MIN(cell_at(canvas->window, run.start), PICTURE_CELLS - 1);
	const unsigned int stop = MAX(cell_at(canvas->window, run.end), first + 1);

	for (unsigned int cell = first; cell < stop && run.start < run.end; cell++) {
		if (run.end - run.start <= canvas->shortest[cell]) {
			canvas->shortest[cell] = run.end - run.start;
			canvas->cells[cell] = run.symbol;
		}
	}
}

/* Free RAM is dotted, and what is not RAM stays blank. */
static void paint_gap(struct canvas *canvas, phys_addr_t start, phys_addr_t end)
{
	struct run ram;

	for (; next_ram_run(start, end, &ram) && ram.start < end; start = ram.end) {
		paint(canvas, (struct run){ start, ram.start, ' ' });
		paint(canvas, (struct run){ MAX(start, ram.start), MIN(end, ram.end),
					    ram.symbol == 'N' ? 'N' : '.' });
	}
	paint(canvas, (struct run){ start, end, ' ' });
}

static void add_run(struct snapshot *snapshot, struct canvas *canvas, phys_addr_t *done,
		    struct run run)
{
	if (run.start >= run.end)
		return;
	paint_gap(canvas, *done, run.start);
	paint(canvas, run);
	*done = run.end;
	if (snapshot->run_count < PICTURE_RUNS)
		snapshot->runs[snapshot->run_count] = run;
	snapshot->run_count++;
}

/* As things are now, but as if `except` were not taken. */
static void take_snapshot(const struct picture *picture, struct run except,
			  struct snapshot *snapshot)
{
	const struct run *window = &picture->window;
	struct canvas canvas = new_canvas(window, snapshot->cells);
	phys_addr_t done = window->start;
	struct run run = { .end = window->start };

	snapshot->run_count = 0;
	while (picture->next_run(run.end, window->end, &run) && run.start < window->end) {
		add_run(snapshot, &canvas, &done,
			(struct run){ run.start, MIN(run.end, except.start), run.symbol });
		add_run(snapshot, &canvas, &done,
			(struct run){ MAX(run.start, except.end), run.end, run.symbol });
	}
	paint_gap(&canvas, done, window->end);
}

/* Widen a change over the regions that it touches; without any, up to its near neighbours. */
static struct run with_neighbours(next_run_fn *next_run, struct run change)
{
	struct run window = change, run;
	phys_addr_t reach = MIN(change.end - change.start, PHYS_ADDR_MAX / REACH) * REACH;

	if (next_run(change.start - (change.start != 0), PHYS_ADDR_MAX, &run) &&
	    run.start <= change.end)
		reach = 1;
	run.end = change.start - MIN(reach, change.start);
	while (next_run(run.end, PHYS_ADDR_MAX, &run) && run.start < change.start)
		window.start = run.end < change.start ? run.end : run.start;
	if (next_run(change.end, PHYS_ADDR_MAX, &run) && run.start <= range_end(change.end, reach))
		window.end = run.start > change.end ? run.start : run.end;
	return window;
}

/* The change and what is around it, between round addresses. */
static struct run choose_window(const struct picture *picture, phys_addr_t unit)
{
	struct run window =
		unit > 1 ? picture->change : with_neighbours(picture->next_run, picture->change);
	phys_addr_t margin = unit > 1 ? MARGIN_PAGES * unit : 1;

	/* Blocks that share a page are shown from its start. */
	if (picture->next_run == next_claim_run)
		window = (struct run){ ROUND_DOWN(picture->change.start, PAGE_SIZE),
				       picture->change.end, 0 };
	while (margin < (window.end - window.start) / 16)
		margin *= 2;
	window.start = ROUND_DOWN(window.start - MIN(margin, window.start), margin);
	window.end = range_end((window.end - 1) | (margin - 1), margin + 1);
	return window;
}

void picture_begin(struct picture *picture, next_run_fn *next_run, phys_addr_t unit,
		   struct run change, bool already_taken)
{
	/* A block that starts inside a page was packed into one that was taken before. */
	const struct run fresh = { ROUND_UP(change.start, unit), ROUND_UP(change.end, unit), 0 };

	picture->next_run = next_run;
	picture->change = change;
	picture->window = choose_window(picture, unit);
	take_snapshot(picture, already_taken && fresh.start < fresh.end ? fresh : (struct run){ 0 },
		      &picture->before);
}

static void list_runs(const char *when, const struct snapshot *snapshot)
{
	earlymem_log("  %-6s", when);
	for (unsigned long i = 0; i < MIN(snapshot->run_count, PICTURE_RUNS); i++) {
		const struct run *run = &snapshot->runs[i];

		earlymem_log("%s %s%s", i == PICTURE_RUNS / 2 ? "\n        " : "",
			     SPAN_TEXT(run->start, run->end - run->start),
			     run->symbol == 'N' ? "N" : "");
	}
	if (snapshot->run_count > PICTURE_RUNS)
		earlymem_log(" and %lu more", snapshot->run_count - PICTURE_RUNS);
	earlymem_log("%s\n", snapshot->run_count ? "" : " nothing here");
}

void picture_show(const struct picture *picture)
{
	char range[PICTURE_CELLS + 1];
	struct canvas canvas = new_canvas(&picture->window, range);
	struct snapshot after;

	paint(&canvas, (struct run){ picture->change.start, picture->change.end, '^' });
	take_snapshot(picture, (struct run){ 0 }, &after);

	earlymem_log("         %-33s%33s\n", ADDR_TEXT(picture->window.start),
		     ADDR_TEXT(picture->window.end));
	earlymem_log("  before |%s|\n", picture->before.cells);
	earlymem_log("  range  |%s|\n", range);
	earlymem_log("  after  |%s|\n", after.cells);
	list_runs("before", &picture->before);
	list_runs("after", &after);
}
