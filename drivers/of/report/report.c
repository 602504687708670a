/* Findings: their kinds, their advice, and the way to whoever reports them. */
#include <drivers/of/report/report.h>
#include <mm/common/format.h>

/* Owners are told apart by their pointers, and equal literals may share one. */
static const char crashkernel_low[] = "crashkernel=";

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
	[OWNER_CRASHKERNEL_LOW_OPTION] = { crashkernel_low, NULL },
	[OWNER_MEMMAP_OPTION] = { "memmap=", NULL },
	[OWNER_RAMOOPS_OPTION] = { "ramoops.mem_address=", NULL },
	[OWNER_RAMOOPS_SIZE_OPTION] = { "ramoops.mem_size=", NULL },
	[OWNER_RESERVE_MEM_OPTION] = { "reserve_mem=", NULL },
};

/* Readers change nothing else in a tree, and an opened one is never a constant object. */
static struct of_texts *texts_of(const struct of_tree *tree)
{
	return (struct of_texts *)&tree->texts;
}

/* The names of the owners, escaped, and a sentence. It lasts until the tree's next finding. */
static noinline_for_stack const char *compose(const struct of_tree *tree,
					      const struct claim_owner owners[2],
					      const char *format, va_list args)
{
	struct of_texts *const texts = texts_of(tree);
	struct text_sink sink = { texts->message.text, sizeof(texts->message.text), 0, NULL };

	if (tree->report == of_ignore_finding)
		return "";
	claim_owner_to_text(&texts->message.owner, owners[0]);
	sink.used = strlen(sink.buffer);
	if (owners[1].name) {
		claim_owner_to_text(&texts->name, owners[1]);
		earlymem_put_text(&sink, " and ");
		earlymem_put_text(&sink, texts->name.text);
	}
	earlymem_put_text(&sink, owners[1].name ? " " : ": ");
	earlymem_vformat(&sink, format, args);
	return sink.buffer;
}

/* An of_report_fn takes a format and its arguments, and only such a function can make those. */
static void pass_on(const struct of_tree *tree, const struct of_finding *finding,
		    const char *format, ...)
{
	va_list args;

	va_start(args, format);
	(tree->report ? tree->report : of_log_finding)(finding, format, args);
	va_end(args);
}

void earlymem_of_report(const struct of_tree *tree, struct of_finding *finding, const char *format,
			...)
{
	va_list args;

	va_start(args, format);
	finding->message = compose(tree, finding->owners, format, args);
	va_end(args);
	pass_on(tree, finding, "%s", finding->message);
}

void earlymem_of_finding(const struct of_tree *tree, enum of_finding_kind kind,
			 struct claim_owner owner, const char *format, ...)
{
	struct of_finding finding = { .kind = kind, .owners = { owner } };
	va_list args;

	va_start(args, format);
	finding.message = compose(tree, finding.owners, format, args);
	va_end(args);
	pass_on(tree, &finding, "%s", finding.message);
}

void earlymem_of_finding_at(const struct of_tree *tree, enum of_finding_kind kind,
			    struct claim_owner owner, enum of_property property, const char *format,
			    ...)
{
	struct of_finding finding = { .kind = kind,
				      .owners = { owner },
				      .property = earlymem_of_property_names[property] };
	va_list args;

	va_start(args, format);
	finding.message = compose(tree, finding.owners, format, args);
	va_end(args);
	pass_on(tree, &finding, "%s", finding.message);
}

struct safe_text *earlymem_of_spare_text(const struct of_tree *tree)
{
	return &texts_of(tree)->name;
}

struct claim_owner earlymem_of_deep_owner(const struct of_walk *walk)
{
	struct safe_text *const path = earlymem_of_spare_text(walk->tree);

	if (walk->depth <= 2)
		return of_owner(walk);
	text_set(path, of_bus_name(walk, 1), NULL);
	for (int depth = 2; depth < walk->depth; depth++) {
		text_append(path, "/", 1);
		text_append(path, of_bus_name(walk, depth), SIZE_MAX);
	}
	return (struct claim_owner){ walk->node.name, path->text };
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
	[OF_RAM_TWICE] = { "ram-twice", OF_WARNING },
	[OF_RAM_IN_USE] = { "ram-in-use", OF_WARNING },
	[OF_PAST_RAM] = { "past-ram", OF_WARNING },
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
	static const char *const names[] = { "error", "warning", "note" };

	return names[severity];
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
