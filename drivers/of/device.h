/* Finding devices, such as the console, in one pass over an opened tree. Uses no .bss. */
#ifndef DRIVERS_OF_DEVICE_H
#define DRIVERS_OF_DEVICE_H

#include <drivers/of/tree.h>

EARLYMEM_BEGIN

/* A node with a compatible property. It lasts only for the visit. */
struct of_device {
	int offset;
	bool enabled;	  /* the node and all its ancestors are enabled */
	const void *walk; /* private */
};

/* A node's path. No NUL ends it, and `text` is NULL if there is no such path. */
struct of_path {
	const char *text;
	size_t length;
};

/* Visit the devices in tree order, for as long as `visit` returns true. */
void of_for_each_device(const struct of_tree *tree,
			bool (*visit)(const struct of_device *device, void *context),
			void *context);

/* The index in `names` of the device's first compatible string that is there; -1 if none is. */
int of_device_match(const struct of_device *device, const char *const *names, int count);

/* The first address in its reg, as the CPU sees it. False if it has none. */
bool of_device_address(const struct of_device *device, uint64_t *address);

/* Whether a path names the device. The path may leave unit addresses out. */
bool of_device_is_at(const struct of_device *device, struct of_path path);

/* What /chosen/stdout-path names, without its options; and what an alias names. */
struct of_path of_stdout_path(const struct of_tree *tree);
struct of_path of_alias(const struct of_tree *tree, const char *name, size_t length);

EARLYMEM_END

#endif
