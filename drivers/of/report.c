#include <drivers/of/report.h>

const struct claim_owner of_owners[OWNERS] = {
	[OWNER_COMMAND_LINE] = { "command line", NULL },
	[OWNER_MEMRESERVE] = { "/memreserve/", NULL },
	[OWNER_INITRD] = { "chosen (initrd)", "" },
	[OWNER_ELFCOREHDR] = { "chosen (elfcorehdr)", "" },
	[OWNER_MEM_OPTION] = { "mem=", NULL },
	[OWNER_RESERVE_OPTION] = { "reserve=", NULL },
	[OWNER_INITRD_OPTION] = { "initrd=", NULL },
	[OWNER_CMA_OPTION] = { "cma=", NULL },
	[OWNER_CRASHKERNEL_OPTION] = { "crashkernel=", NULL },
};

void of_report(const struct of_tree *tree, const struct of_finding *finding, const char *format,
	       ...)
{
	va_list args;

	va_start(args, format);
	(tree->report ? tree->report : of_log_finding)(finding, format, args);
	va_end(args);
}
