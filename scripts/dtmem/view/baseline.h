/* What the files that compare a board with its baseline share. */
#ifndef DTMEM_VIEW_BASELINE_H
#define DTMEM_VIEW_BASELINE_H

#include <scripts/dtmem/view/view.h>

/* Whether every byte of `inner` is in `outer`. */
static inline bool range_holds(struct stored_range outer, struct stored_range inner)
{
	return inner.base >= outer.base && inner.size <= outer.size &&
	       inner.base - outer.base <= outer.size - inner.size;
}

/* changes.c */

/*
 * Whether two claims are one region that has moved: they have the same label or, if either has
 * none, the same name before the unit address.
 */
bool is_same_region(const struct stored_claim *old, const struct stored_claim *present);
/* Add a note to `notes` for each difference in the RAM and the claims. */
void note_changes(struct words *notes, const struct stored_report *old,
		  const struct stored_report *present);

/* known.c */

/*
 * Set known[i] for each finding of `present` that `old` accounts for. `old` is the same board's
 * report, or another's if this board is new.
 */
void mark_known(bool *known, const struct stored_report *old, const struct stored_report *present,
		bool is_same_board);

#endif
