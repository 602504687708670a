/* Findings: their kinds, their messages, and the way to whoever reports them. */
#include <drivers/of/report/report.h>
#include <mm/common/format.h>

const struct claim_owner earlymem_of_owners[OWNERS] = {
	[OWNER_COMMAND_LINE] = { "command line", NULL },
	[OWNER_MEMRESERVE] = { "/memreserve/", NULL },
	[OWNER_INITRD] = { "chosen (initrd)", "" },
	[OWNER_ELFCOREHDR] = { "chosen (elfcorehdr)", "" },
	[OWNER_XEN_HEAP] = { "chosen (xen,static-heap)", "" },
	[OWNER_MEM_OPTION] = { "mem=", NULL },
	[OWNER_RESERVE_OPTION] = { "reserve=", NULL },
	[OWNER_INITRD_OPTION] = { "initrd=", NULL },
	[OWNER_CMA_OPTION] = { "cma=", NULL },
	[OWNER_CRASHKERNEL_OPTION] = { "crashkernel=", NULL },
	[OWNER_CRASHKERNEL_LOW_OPTION] = { "crashkernel=", NULL },
	[OWNER_MEMMAP_OPTION] = { "memmap=", NULL },
	[OWNER_RAMOOPS_OPTION] = { "ramoops.mem_address=", NULL },
	[OWNER_RAMOOPS_SIZE_OPTION] = { "ramoops.mem_size=", NULL },
	[OWNER_RESERVE_MEM_OPTION] = { "reserve_mem=", NULL },
};

const unsigned char earlymem_of_owner_roles[OWNERS] = {
	[OWNER_MEMRESERVE] = CLAIM_ROLE_MEMRESERVE,
	[OWNER_INITRD] = CLAIM_ROLE_NAMED_INITRD,
	[OWNER_RESERVE_OPTION] = CLAIM_ROLE_RESERVE_OPTION,
	[OWNER_INITRD_OPTION] = CLAIM_ROLE_NAMED_INITRD,
	[OWNER_CMA_OPTION] = CLAIM_ROLE_CMA_OPTION,
	[OWNER_CRASHKERNEL_OPTION] = CLAIM_ROLE_CRASHKERNEL,
	[OWNER_CRASHKERNEL_LOW_OPTION] = CLAIM_ROLE_CRASHKERNEL_LOW,
	[OWNER_MEMMAP_OPTION] = CLAIM_ROLE_RESERVE_OPTION,
	[OWNER_RESERVE_MEM_OPTION] = CLAIM_ROLE_RESERVE_MEM,
};

/*
 * Readers get a const tree, but write their messages into it. The cast is safe, because
 * of_tree_open() has written to the same object.
 */
static struct of_texts *texts_of(const struct of_tree *tree)
{
	return (struct of_texts *)&tree->texts;
}

static bool wants_text(const struct of_tree *tree)
{
	return EARLYMEM_MESSAGES && tree->report != of_ignore_finding;
}

/* Start a new message with an owner's name. */
static void begin_message(struct of_texts *texts, struct claim_owner owner)
{
	claim_owner_to_text(&texts->message.owner, owner);
	memset(texts->parts, 0, sizeof(texts->parts));
}

/* Add to the message, and note where the new part lies in it. */
static void append_part(struct of_texts *texts, enum of_part part, const char *joint,
			const char *format, va_list args)
{
	struct text_sink sink = { texts->message.text, sizeof(texts->message.text),
				  strlen(texts->message.text), NULL };

	earlymem_put_text(&sink, joint);
	texts->parts[part].start = (uint16_t)sink.used;
	earlymem_vformat(&sink, format, args);
	texts->parts[part].length = (uint16_t)(sink.used - texts->parts[part].start);
}

void earlymem_of_put_fact(const struct of_tree *tree, struct claim_owner owner, const char *format,
			  ...)
{
	va_list args;

	if (!wants_text(tree))
		return;
	begin_message(texts_of(tree), owner);
	va_start(args, format);
	append_part(texts_of(tree), PART_FACT, ": ", format, args);
	va_end(args);
}

void earlymem_of_put_part(const struct of_tree *tree, enum of_part part, const char *format, ...)
{
	static const char joints[][6] = {
		[PART_FACT] = " ", [PART_ADVICE] = "; ", [PART_CURE] = ", so "
	};
	va_list args;

	if (!wants_text(tree))
		return;
	va_start(args, format);
	append_part(texts_of(tree), part, joints[part], format, args);
	va_end(args);
}

/* An of_report_fn takes a va_list, which only a variadic function can make. */
static void pass_on(const struct of_tree *tree, const struct of_finding *finding,
		    const char *format, ...)
{
	va_list args;

	va_start(args, format);
	(tree->report ? tree->report : of_log_finding)(finding, format, args);
	va_end(args);
}

static struct of_phrase phrase(const struct of_texts *texts, enum of_part part)
{
	return (struct of_phrase){ texts->message.text + texts->parts[part].start,
				   texts->parts[part].length };
}

/* Give a finding the texts that have been written for it, and report it. */
static void deliver(const struct of_tree *tree, struct of_finding *finding)
{
	const struct of_texts *const texts = &tree->texts;

	finding->message = wants_text(tree) ? texts->message.text : "";
	finding->fact = phrase(texts, PART_FACT);
	finding->advice = phrase(texts, PART_ADVICE);
	finding->cure = phrase(texts, PART_CURE);
	pass_on(tree, finding, "%s", finding->message);
}

void earlymem_of_send(const struct of_tree *tree, enum of_finding_kind kind,
		      struct claim_owner owner, const char *property, uint64_t base, uint64_t size)
{
	struct of_finding finding = { .kind = kind, .owners = { owner }, .property = property };

	finding.size = of_reachable(base, size);
	if (finding.size)
		finding.base = (phys_addr_t)base;
	deliver(tree, &finding);
}

static noinline_for_stack void describe_overlap(const struct of_tree *tree,
						const struct of_finding *finding)
{
	struct of_texts *const texts = texts_of(tree);
	struct text_sink sink = { texts->message.text, sizeof(texts->message.text), 0, NULL };

	begin_message(texts, finding->owners[0]);
	claim_owner_to_text(&texts->name, finding->owners[1]);
	sink.used = strlen(sink.buffer);
	earlymem_put_text(&sink, " and ");
	earlymem_put_text(&sink, texts->name.text);
	earlymem_of_put_part(tree, PART_FACT, "share %s (%s)",
			     SPAN_TEXT(finding->base, finding->size), SIZE_TEXT(finding->size));
	earlymem_of_put_part(tree, PART_ADVICE, "both are kept from allocation");
}

void earlymem_of_report_overlap(const struct of_tree *tree, const struct claim *a,
				const struct claim *b, struct phys_range shared)
{
	struct of_finding finding = { .kind = OF_OVERLAP,
				      .owners = { a->owner, b->owner },
				      .claims = { a, b },
				      .base = shared.base,
				      .size = shared.end - shared.base };

	if (wants_text(tree))
		describe_overlap(tree, &finding);
	deliver(tree, &finding);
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
	[OF_DIFFERS] = { "differs", OF_WARNING },
	[OF_UNCHECKED] = { "unchecked", OF_NOTE },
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
