/* Writing a blob with libfdt, or only adding up what that would take. */
#ifndef DRIVERS_OF_WRITE_WRITER_H
#define DRIVERS_OF_WRITE_WRITER_H

#include <drivers/of/blob/roles.h>
#include <drivers/of/read/read.h>

struct of_writer {
	const struct of_tree *tree;
	struct cell_sizes sizes; /* the root's */
	void *out;		 /* NULL: only measure */
	size_t size;		 /* measured */
	const char *fault;	 /* why the tree cannot be written */
	int name_count;
};

/* A property's value as it is made: once to measure it, with `bytes` NULL, and once for good. */
struct of_value {
	struct of_writer *writer;
	char *bytes;
	size_t length;
};

typedef void of_maker_fn(struct of_value *value, const void *context);

void earlymem_of_put_entry(struct of_writer *writer, uint64_t base, uint64_t size);
void earlymem_of_put_begin(struct of_writer *writer, const char *name);
void earlymem_of_put_end(struct of_writer *writer);
void earlymem_of_put_property(struct of_writer *writer, const char *name, const void *bytes,
			      size_t length);
void earlymem_of_put_string(struct of_writer *writer, const char *name, const char *text);
/* Write a property whose value `make` builds. It is called twice, and must build the same. */
void earlymem_of_put_made(struct of_writer *writer, const char *name, of_maker_fn *make,
			  const void *context);

void earlymem_of_add_bytes(struct of_value *value, const void *bytes, size_t length);
void earlymem_of_add_number(struct of_value *value, uint64_t number, int cells);
/*
 * Add an (address, size) pair in the root's cell sizes. memblock leaves out the very last byte of
 * the address space, so a range that ends just before that byte gets it back.
 */
void earlymem_of_add_pair(struct of_value *value, uint64_t base, uint64_t size);

#define PROP_BIT(property) (1U << (property))

/* Copy from a node of the input: its properties but for these PROP_BITs, and all below it. */
void earlymem_of_copy_properties(struct of_writer *writer, int offset, uint32_t except);
void earlymem_of_copy_children(struct of_writer *writer, int offset);

struct node_name {
	char text[64];
};

/* "STEM@BASE", or "STEM-NUMBER@BASE" for a number above 0. `from` is cut down to a valid stem. */
void earlymem_of_node_name(struct node_name *name, const char *from, unsigned long number,
			   uint64_t base);

/* The claim that a node made first; NULL if it has none. `name` points into the blob. */
const struct claim *earlymem_of_first_claim(const char *name);

/* The claims of a role in the order in which they were made. `after` is NULL to begin. */
const struct claim *earlymem_of_next_in_role(unsigned int role, const struct claim *after);

/*
 * Whether Linux learns of a claim from /chosen or bootargs, and so needs no node for it. Linux may
 * still refuse such a claim; entries.c then adds a /memreserve/ entry.
 */
bool earlymem_of_comes_through_chosen(const struct of_tree *tree, const struct claim *claim);

/* Whether a pool lies where Linux would lose it, or die of it. */
bool earlymem_of_pool_is_lost(const struct of_tree *tree, const struct claim *claim);

/*
 * With 32-bit addresses the lists know nothing above 4 GiB, but a kernel with LPAE does. This gives
 * the part of a reservation that lies up there. False if it has none, or if no RAM is up there.
 */
bool earlymem_of_high_claim(const struct of_tree *tree, uint64_t base, uint64_t size,
			    struct cells_pair *part);

/*
 * The names that the written tree has for /reserved-memory, and for the region where a walk stands.
 */
const char *earlymem_of_group_name(const struct of_tree *tree);
const char *earlymem_of_region_name(const struct of_walk *walk, struct node_name *name);

/* The parts of the tree that are made anew. */

/* The properties of /aliases or /__symbols__. */
void earlymem_of_put_paths(struct of_writer *writer, int offset);
/* The first memory node also gets the RAM that no node declares. */
void earlymem_of_put_memory(struct of_writer *writer, const struct of_walk *walk, bool is_first);
void earlymem_of_put_new_memory(struct of_writer *writer);
/* The one /reserved-memory, if any is needed; and the header's entries. */
void earlymem_of_put_regions(struct of_writer *writer);
void earlymem_of_put_entries(struct of_writer *writer);
void earlymem_of_put_chosen(struct of_writer *writer);

#endif
