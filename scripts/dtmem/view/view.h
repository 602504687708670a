/*
 * The report on one tree, and the ways to show it. A report has no copy of the memory map: the
 * views read memblock's lists and the ledger, which is the library's list of who claims which
 * bytes. So a report is valid only until the next tree is read.
 */
#ifndef DTMEM_VIEW_H
#define DTMEM_VIEW_H

#include <drivers/of/device.h>
#include <drivers/of/linux.h>
#include <drivers/of/ranges.h>
#include <drivers/of/report/report.h>
#include <mm/common/common.h>
#include <mm/log.h>
#include <mm/memory_map.h>
#include <scripts/dtmem/dtmem.h>
#include <stdio.h>

/* A copy of one of the library's findings, with its places in the source. */
struct finding {
	enum of_finding_kind kind;
	struct claim_owner owners[2];
	char *property; /* or NULL */
	phys_addr_t base;
	phys_addr_t size; /* 0: it concerns no bytes */
	/* These texts are safe to print. The message is the owners and then all the others. */
	char *message;
	char *fact;
	char *outcome; /* what earlymem did about it; may be empty */
	char *advice;
	char *cure;
	char *places[2]; /* "FILE:LINE" of each owner, or NULL */
	int blamed;	 /* the index of the owner at whose line it is reported */
};

/* The labels of a blob's nodes, and which devices use which regions. It starts as zeros. */
struct node_index {
	void *nodes; /* a tsearch() tree */
	struct use *uses;
	size_t use_count;
};

/* A region that has only a size, and cannot be placed because the tree declares no RAM. */
struct pending {
	struct claim_owner owner;
	uint64_t size;
	enum claim_kind kind;
};

struct account_row {
	char *what; /* not escaped */
	uint64_t size;
	bool is_worked_out; /* and not read from the log */
	const char *remark; /* or NULL */
};

/* Where the RAM went. The rows add up to `ram`. There are none without --boot-log. */
struct account {
	struct account_row *rows;
	size_t count;
	uint64_t ram;
};

struct report {
	const char *file;
	const char *model;
	const struct job *job;
	const struct input *input;
	const struct of_tree *tree;
	struct finding *findings;
	size_t finding_count;
	size_t known_count;   /* findings left out because the baseline has them */
	struct words changes; /* notes on how RAM and claims differ from the baseline */
	struct node_index index;
	struct pending *pending;
	size_t pending_count;
	struct piece *pieces; /* the ranges that loads take; see pieces.h */
	size_t piece_count;
	struct words piece_names;
	struct load own_fit; /* the images that boot with the tree, if it comes from a FIT */
	/* For each claim in the ledger, the first claim that it overlaps; or NULL. */
	const struct claim *overlapped[OF_TABLE_RANGES];
	/* For each claim in the ledger, whether the kernel's log contradicts it. */
	bool differs_from_log[OF_TABLE_RANGES];
	struct account account;
};

static inline const struct claim *overlapped_by(const struct report *report,
						const struct map_row *row)
{
	return row->claim ? report->overlapped[row->claim - claims_ledger.entries] : NULL;
}

/* Whether --load or --firmware made the claim. */
static inline bool is_load(const struct claim *claim)
{
	return claim->role == CLAIM_ROLE_LOAD || claim->role == CLAIM_ROLE_RESIDENT;
}

/* Each byte of RAM counts as exactly one of reserved, nomap and free. */
struct totals {
	phys_addr_t ram;
	phys_addr_t reserved;
	phys_addr_t nomap;
	phys_addr_t free;
};

struct totals count_totals(void);

/* The hex digits that the highest address in the map needs; 8 at least. */
int address_digits(void);

/* "0xFIRST-0xLAST", each with that many digits. */
struct number_text row_range(const struct map_row *row, int digits);

/* A copy in which each byte that is not UTF-8 has become U+FFFD, as in JSON. To be freed. */
char *valid_utf8(const char *text);

/* Print a text from the user or the tree, of any length, escaped as by text_escape(). */
void put_escaped(FILE *out, const char *text);

/* nodes.c */

/* Fill in an empty index from a blob that has been validated. */
void index_nodes(struct node_index *index, const void *fdt);
/* The label of the node at a path, or NULL. Only a blob compiled with dtc -@ has labels. */
const char *label_at(const struct node_index *index, const char *path);
/*
 * The paths of the enabled nodes whose memory-region names the node at a path. Such a node may be a
 * part of a device, with no compatible of its own.
 */
struct words users_at(const struct node_index *index, const char *path);
void free_node_index(struct node_index *index);

/* names.c: each text that these return is to be freed. */

/* An owner's whole path, or its name if it is no node. It is not escaped. */
char *owner_path(struct claim_owner owner);
/* An owner's label, from the source or else from the blob; NULL if it has none. */
char *label_of(const struct report *report, struct claim_owner owner);
/* An owner's label, or else its name without the unit address. */
char *short_name(const struct report *report, struct claim_owner owner);
/* The file and line of an owner's property. NULL asks for the property that gives its range. */
struct place place_of(const struct report *report, struct claim_owner owner, const char *property);

/* The paths of the enabled devices that use a region. Only the array is to be freed. */
struct words users_of(const struct report *report, struct claim_owner owner);
/* What follows an owner in a row: " (mpss_mem), used by remoteproc@4080000". */
struct safe_text label_and_users(const struct report *report, struct claim_owner owner);

/* findings.c */

void add_finding(struct report *report, const struct of_finding *found);
/* Replace the general advice of a finding that was just made from `found`. */
void set_advice(struct finding *finding, const struct of_finding *found, const char *advice,
		const char *cure);
void place_findings(struct report *report);
void free_finding(struct finding *finding);
/* The outcome, the advice and the cure as one text, which is to be freed. */
char *whole_advice(const struct finding *finding);
/* The fact, a second place and the advice, each on a line. `style` may be NULL. */
void put_finding(FILE *out, const struct finding *finding, const char *indent,
		 void (*style)(bool on, enum of_severity severity));

/* sets.c */

/* The addresses [base, end). A log's addresses need 64 bits even where struct phys_range has 32. */
struct address_range {
	uint64_t base;
	uint64_t end;
};

/* A set of addresses, as sorted ranges that share no byte. Start it as zeros; free() its items. */
struct address_set {
	struct address_range *items;
	size_t count;
};

void set_add(struct address_set *set, uint64_t base, uint64_t size);
/* Remove a range. Result: how many of its bytes were in the set. */
uint64_t set_take(struct address_set *set, uint64_t base, uint64_t size);
uint64_t set_bytes_in(const struct address_set *set, uint64_t base, uint64_t size);

static inline uint64_t set_size(const struct address_set *set)
{
	return set_bytes_in(set, 0, UINT64_MAX);
}

/* pieces.c and loads.c: the first four are called in this order, once the tree's RAM is known. */

/* Work out the ranges that the loads take. False if one cannot be addressed. */
bool place_loads(struct report *report, struct of_tree *tree, const struct blob *blob);
/*
 * The first of these claims what is in RAM before Linux reads the tree. The second runs after
 * of_reserve_fixed(), for the pieces that need a claim only if no region covers them. If the ledger
 * fills up, they set tree->status.
 */
void claim_loads(const struct report *report, struct of_tree *tree);
void claim_loads_beside_regions(const struct report *report, struct of_tree *tree);
/* Report loads outside RAM, and firmware outside its device's regions. It needs report->index. */
void check_loads(const struct report *report);
/* As add_finding(), but it drops or explains what the library cannot know about a load. */
void add_finding_about_loads(struct report *report, const struct of_finding *found);
/* Why a load takes this claim's range, if the range is not simply the file; else NULL. */
const char *load_remark(const struct report *report, const struct claim *claim);

/* Remove from a set all that the loads take, even for a moment. */
void take_loads(const struct report *report, struct address_set *set);

/* room.c */

struct room_place {
	uint64_t base;
	struct address_range gap; /* the free range that it lies in */
};

struct room_places {
	struct room_place *items; /* best first; to be freed */
	size_t count;
};

/* Call note_room() for each board. The other two then answer for all those boards together. */
void note_room(const struct report *report);
struct room_places find_places(const struct job *job);
void show_room(const struct job *job, struct room_places places);

/* differs.c */

/* Loop over a log's entries of one kind. The body must not use `break`. */
#define for_each_entry(entry, entries, of_kind)                                      \
	for (size_t entry##_at = 0; entry##_at < (entries)->count; entry##_at++)     \
		for (const struct log_entry *(entry) = (entries)->items[entry##_at]; \
		     (entry) && (entry)->kind == (of_kind); (entry) = NULL)

/* The first entry of a kind, and of a name unless that is NULL. NULL if there is none. */
const struct log_entry *find_entry(const struct log_entries *entries, enum log_entry_kind kind,
				   const char *name);
void add_entries(struct address_set *set, const struct log_entries *entries,
		 enum log_entry_kind kind);
/* Whether the log says that the kernel rejected the region of this name. */
bool is_refused(const struct boot_log *log, const char *region);
/* Whether a region has a reg, and not only a size. */
bool has_own_address(const struct report *report, const struct claim *claim);
void compare_with_log(struct report *report);
void compare_ram(const struct report *report, uint64_t unused, uint64_t undeclared);

/* account.c */

/* Before of_add_memory(): give the kernel's RAM to a tree that declares none. */
void add_logged_ram(struct of_tree quiet, const struct boot_log *log);
/* Fill in report->account, and add a finding wherever the log contradicts the tree. */
void make_account(struct report *report);
void free_account(struct account *account);

/* baseline.c */

/* Drop the findings that the baseline has too, and fill in report->changes. */
void apply_baseline(struct report *report);
/* After the last board: name the boards that have come and gone. */
void finish_baseline(const struct job *job);

/* The views. */

void show_check(const struct report *report);
void finish_check(const struct job *job);
void show_table(const struct report *report);
void show_json(const struct report *report);
void show_json_error(const char *file, const char *cause);
/*
 * With --room, each board's JSON object has the places that are free on all boards, which are known
 * only at the end. hold_json() collects the output, and release_json() prints it with those places.
 */
void hold_json(void);
void release_json(const struct job *job, struct room_places places);
/* Adds a map below the earlier ones; finish_svg() prints the picture. */
void show_svg(const struct report *report);
void finish_svg(void);

/* The tree written back, with the findings on standard error. False if that cannot be done. */
bool show_dtb(const struct report *report);

enum status inspect(const struct job *job);

#endif
