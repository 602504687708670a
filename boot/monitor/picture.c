/*
 * Drawing a range of addresses to scale, before and after a change. The range that is drawn is the
 * view, and a line shows it in PICTURE_CELLS characters, the cells.
 */
#include <boot/monitor/internal.h>
#include <string.h>

#define MARGIN_PAGES 8 /* drawn on each side of a change to pages */
#define REACH 16       /* a neighbour is drawn if it is within this many times the change's size */

/*
 * A line that is being drawn. Where several runs or gaps fall into one cell, the shortest of them
 * is shown, so that a small one is never lost.
 */
struct canvas {
	const struct phys_range *view;
	char *cells;
	phys_addr_t shortest[PICTURE_CELLS];
};

static struct canvas new_canvas(const struct phys_range *view, char *cells)
{
	struct canvas canvas = { .view = view, .cells = cells };

	memset(cells, ' ', PICTURE_CELLS);
	cells[PICTURE_CELLS] = '\0';
	memset(canvas.shortest, 0xff, sizeof(canvas.shortest));
	return canvas;
}

/* The boundary between cells that is nearest to an address, from 0 to PICTURE_CELLS. */
static unsigned int cell_at(const struct phys_range *view, phys_addr_t address)
{
	const uint64_t span = view->end - view->base;
	const uint64_t offset = MIN(MAX(address, view->base), view->end) - view->base;

	return (unsigned int)((offset * PICTURE_CELLS + span / 2) / span);
}

static void paint(struct canvas *canvas, struct run run)
{
	const unsigned int first = MIN(cell_at(canvas->view, run.start), PICTURE_CELLS - 1);
	const unsigned int stop = MAX(cell_at(canvas->view, run.end), first + 1);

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

/* Draw a run and the gap before it. *done is the address up to which the line is drawn. */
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

/* Draw the allocator's present state, but as if `except` were not taken. */
static void take_snapshot(const struct picture *picture, struct phys_range except,
			  struct snapshot *snapshot)
{
	const struct phys_range *view = &picture->view;
	struct canvas canvas = new_canvas(view, snapshot->cells);
	phys_addr_t done = view->base;
	struct run run = { .end = view->base };

	snapshot->run_count = 0;
	while (picture->next_run(run.end, view->end, &run) && run.start < view->end) {
		add_run(snapshot, &canvas, &done,
			(struct run){ run.start, MIN(run.end, except.base), run.symbol });
		add_run(snapshot, &canvas, &done,
			(struct run){ MAX(run.start, except.end), run.end, run.symbol });
	}
	paint_gap(&canvas, done, view->end);
}

/*
 * The change together with the regions that it touches. If it touches none, the result reaches to
 * the neighbours that are near, so that the picture shows the gaps.
 */
static struct phys_range with_neighbours(next_run_fn *next_run, struct phys_range change)
{
	struct phys_range view = change;
	struct run run;
	phys_addr_t reach = MIN(change.end - change.base, PHYS_ADDR_MAX / REACH) * REACH;

	if (next_run(change.base - (change.base != 0), PHYS_ADDR_MAX, &run) &&
	    run.start <= change.end)
		reach = 1;
	run.end = change.base - MIN(reach, change.base);
	while (next_run(run.end, PHYS_ADDR_MAX, &run) && run.start < change.base)
		view.base = run.end < change.base ? run.end : run.start;
	if (next_run(change.end, PHYS_ADDR_MAX, &run) && run.start <= range_end(change.end, reach))
		view.end = run.start > change.end ? run.start : run.end;
	return view;
}

/* The addresses to draw: the change, its neighbours and a margin, between round numbers. */
static struct phys_range choose_view(const struct picture *picture, phys_addr_t unit)
{
	struct phys_range view =
		unit > 1 ? picture->change : with_neighbours(picture->next_run, picture->change);
	phys_addr_t margin = unit > 1 ? MARGIN_PAGES * unit : 1;

	/* Blocks that share a page are shown from its start. */
	if (picture->next_run == next_claim_run)
		view = (struct phys_range){ ROUND_DOWN(picture->change.base, PAGE_SIZE),
					    picture->change.end };
	while (margin < (view.end - view.base) / 16)
		margin *= 2;
	view.base = ROUND_DOWN(view.base - MIN(margin, view.base), margin);
	view.end = range_end((view.end - 1) | (margin - 1), margin + 1);
	return view;
}

void picture_begin(struct picture *picture, next_run_fn *next_run, phys_addr_t unit,
		   struct phys_range change, bool already_taken)
{
	/* A block that starts inside a page was packed into one that was taken before. */
	const struct phys_range fresh = { ROUND_UP(change.base, unit), ROUND_UP(change.end, unit) };

	picture->next_run = next_run;
	picture->change = change;
	picture->view = choose_view(picture, unit);
	take_snapshot(picture, already_taken && !range_is_empty(fresh) ? fresh : NO_RANGE,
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
	struct canvas canvas = new_canvas(&picture->view, range);
	struct snapshot after;

	paint(&canvas, (struct run){ picture->change.base, picture->change.end, '^' });
	take_snapshot(picture, NO_RANGE, &after);

	earlymem_log("         %-33s%33s\n", ADDR_TEXT(picture->view.base),
		     ADDR_TEXT(picture->view.end));
	earlymem_log("  before |%s|\n", picture->before.cells);
	earlymem_log("  range  |%s|\n", range);
	earlymem_log("  after  |%s|\n", after.cells);
	list_runs("before", &picture->before);
	list_runs("after", &after);
}
