#include <drivers/of/internal.h>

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

void of_log_finding(const struct of_finding *finding, const char *format, va_list args)
{
	earlymem_log("OF: %s: %s: ", of_severity_name(of_finding_severity(finding->kind)),
		     of_finding_name(finding->kind));
	earlymem_vlog(format, args);
	earlymem_log("\n");
}

void of_report(const struct of_tree *tree, const struct of_finding *finding, const char *format,
	       ...)
{
	va_list args;

	if (tree->counting)
		return;
	va_start(args, format);
	(tree->report ? tree->report : of_log_finding)(finding, format, args);
	va_end(args);
}
