/* JSON: one object a line. Names are whole and as the tree has them. */
#include <scripts/dtmem/view/view.h>
#include <string.h>

static bool first_in_array;

/* The inside of a string. A byte that is not UTF-8 becomes U+FFFD. */
static void put_characters(const char *text)
{
	for (size_t left = strlen(text), step; left; text += step, left -= step) {
		uint32_t code;

		step = text_decode(text, left, &code);
		if (code == '"' || code == '\\')
			putchar('\\');
		if (text_printable_length(text, left))
			fwrite(text, 1, step, stdout);
		else
			printf("\\u%04x", step ? code : 0xfffd);
		step = MAX(step, 1);
	}
}

static void put_string(const char *before, const char *text)
{
	printf("%s\"", before);
	put_characters(text);
	putchar('"');
}

static void put_owner(const char *before, struct claim_owner owner)
{
	printf("%s\"", before);
	if (owner.parent && *owner.parent) {
		putchar('/');
		put_characters(owner.parent);
	}
	if (owner.parent)
		putchar('/');
	put_characters(owner.name);
	putchar('"');
}

static void begin_array(const char *name)
{
	printf(", \"%s\": [", name);
	first_in_array = true;
}

static void begin_element(void)
{
	fputs(first_in_array ? "{" : ", {", stdout);
	first_in_array = false;
}

static void put_range(phys_addr_t base, phys_addr_t size)
{
	printf("\"base\": \"%s\", \"size\": \"%s\"", HEX_TEXT(base), HEX_TEXT(size));
}

static void put_memory(void)
{
	const struct memblock_region *region;

	begin_array("memory");
	for_each_mem_region(region) {
		const bool hotplug = memblock_is_hotpluggable(region);
		const bool nomap = memblock_is_nomap(region);

		if (!region->size)
			break;
		begin_element();
		put_range(region->base, region->size);
		printf(", \"flags\": [%s%s%s]", hotplug ? "\"hotplug\"" : "",
		       hotplug && nomap ? ", " : "", nomap ? "\"nomap\"" : "");
		if (numa_valid_node(region->nid))
			printf(", \"node\": \"%s\"", HEX_TEXT(region->nid));
		putchar('}');
	}
	putchar(']');
}

static void put_plain_range(phys_addr_t base, phys_addr_t size)
{
	begin_element();
	put_range(base, size);
	putchar('}');
}

static void put_reserved_and_free(void)
{
	const struct memblock_region *region;
	phys_addr_t start, end;
	uint64_t i;

	begin_array("reserved");
	for_each_reserved_mem_region(region)
		if (region->size)
			put_plain_range(region->base, region->size);
	putchar(']');
	begin_array("free");
	for_each_free_mem_range(i, NUMA_NO_NODE, MEMBLOCK_NONE, &start, &end, NULL)
		put_plain_range(start, end - start);
	putchar(']');
}

static void put_claims(void)
{
	const struct claim *claim;

	begin_array("claims");
	for_each_claim(claim) {
		begin_element();
		put_owner("\"owner\": ", claim->owner);
		fputs(", ", stdout);
		put_range(claim->base, claim->size);
		put_string(", \"kind\": ", claim_kind_name(claim->kind));
		putchar('}');
	}
	putchar(']');
}

static void put_findings(const struct report *report)
{
	begin_array("findings");
	for (size_t i = 0; i < report->finding_count; i++) {
		const struct finding *finding = &report->findings[i];

		begin_element();
		put_string("\"kind\": ", of_finding_name(finding->kind));
		put_string(", \"severity\": ",
			   of_severity_name(of_finding_severity(finding->kind)));
		put_owner(", \"owners\": [", finding->owners[0]);
		if (finding->owners[1].name)
			put_owner(", ", finding->owners[1]);
		put_string("], \"message\": ", finding->message);
		if (report->input->listing_count) {
			fputs(", \"where\": [", stdout);
			for (size_t at = 0; at < ARRAY_SIZE(finding->places) && finding->places[at];
			     at++)
				put_string(at ? ", " : "", finding->places[at]);
			putchar(']');
		}
		putchar('}');
	}
	putchar(']');
}

void show_json(const struct report *report)
{
	put_string("{\"file\": ", report->file);
	put_string(", \"model\": ", report->model);
	put_memory();
	put_reserved_and_free();
	put_claims();
	put_findings(report);
	puts("}");
}

void show_json_error(const char *file, const char *cause)
{
	put_string("{\"file\": ", file);
	put_string(", \"error\": ", cause);
	puts("}");
}
