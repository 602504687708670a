#include <drivers/of/read.h>

void of_for_each_range(const struct of_tree *tree, of_range_fn *visit, void *context)
{
	struct of_reader reader = { .tree = tree, .visit = visit, .context = context };

	of_read_ram(&reader);
	of_read_fixed(&reader);
	of_read_regions(&reader);
	of_read_users(&reader);
}
