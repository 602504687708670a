/* Findings: their kinds, their advice, and the way to whoever reports them. */
#include <drivers/of/report/report.h>

const struct claim_owner earlymem_of_owners[OWNERS] = {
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

void earlymem_of_report(const struct of_tree *tree, const struct of_finding *finding,
			const char *format, ...)
{
	va_list args;

	va_start(args, format);
	(tree->report ? tree->report : of_log_finding)(finding, format, args);
	va_end(args);
}

static const struct {
	const char *name;
	enum of_severity severity;
} kinds[] = {
	[OF_OVERLAP] = { "overlap", OF_ERROR },
	[OF_UNPLACED] = { "unplaced", OF_ERROR },
	[OF_MALFORMED] = { "malformed", OF_ERROR },
	[OF_LINUX_IGNORES] = { "linux-ignores", OF_WARNING },
	[OF_NO_RAM] = { "no-ram", OF_WARNING },
	[OF_BAD_OPTION] = { "bad-option", OF_WARNING },
	[OF_OUTSIDE_RAM] = { "outside-ram", OF_NOTE },
	[OF_TRIMMED] = { "trimmed", OF_NOTE },
	[OF_UNRESERVED] = { "unreserved", OF_ERROR },
	[OF_UNUSABLE] = { "unusable", OF_ERROR },
	[OF_SUSPECT] = { "suspect", OF_NOTE },
};

enum of_severity of_finding_severity(enum of_finding_kind kind)
{
	return kinds[kind].severity;
}

const char *of_finding_name(enum of_finding_kind kind)
{
	return kinds[kind].name;
}

const char *of_severity_name(enum of_severity severity)
{
	return severity == OF_ERROR ? "error" : severity == OF_WARNING ? "warning" : "note";
}

static const char *overlap_advice(const struct claim *a, const struct claim *b)
{
	const unsigned int kinds = a->kind | b->kind;

	if (kinds & CLAIM_LOADED)
		return "the loader will write over the other's bytes, so load it elsewhere";
	if (a->kind != b->kind && (kinds & CLAIM_NOMAP))
		return "Linux drops a no-map region that meets an earlier reservation, so move or "
		       "shrink one";
	return "Linux lets both use these bytes, so move or shrink one";
}

const char *of_finding_advice(const struct of_finding *finding)
{
	switch (finding->kind) {
	case OF_OVERLAP:
		return overlap_advice(finding->claims[0], finding->claims[1]);
	case OF_UNPLACED:
		return "Linux boots without it, so make it smaller or give it more room";
	case OF_MALFORMED:
		return "Linux may read this otherwise, so correct the property";
	case OF_OUTSIDE_RAM:
		return "Linux takes no RAM for what is outside, so check the address unless it is "
		       "a device's";
	case OF_TRIMMED:
		return "Linux cuts it too, so give whole pages that the kernel can address";
	default:
		return "";
	}
}

void of_log_finding(const struct of_finding *finding, const char *format, va_list args)
{
	earlymem_log("OF: %s: %s: ", of_severity_name(of_finding_severity(finding->kind)),
		     of_finding_name(finding->kind));
	earlymem_vlog(format, args);
	earlymem_log("\n");
}

void of_ignore_finding(const struct of_finding *finding, const char *format, va_list args)
{
	(void)finding;
	(void)format;
	(void)args;
}
