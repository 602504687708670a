/* JSON: one object a line. Names are whole and as the tree has them. */
#include <scripts/dtmem/view/view.h>
#include <stdlib.h>
#include <string.h>

static bool first_in_array;

/*
 * The output that is held back for --room. A NUL marks each place where the key `room` goes, since
 * JSON has no NUL of its own.
 */
static struct bytes held;
static FILE *real_stdout;

/* The inside of a string. A byte that is not UTF-8 becomes U+FFFD. */
static void put_characters(const char *text)
{
	for (size_t left = strlen(text), step; left; text += step, left -= step) {
		uint32_t code;

		step = text_decode(text, left, &code);
		if (step && (code == '"' || code == '\\'))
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
	char *const path = owner_path(owner);

	put_string(before, path);
	free(path);
}

/* An owner's label and its users. Each key is left out if it has no value. */
static void put_label_and_users(const struct report *report, struct claim_owner owner)
{
	const struct words users = users_of(report, owner);
	char *const label = label_of(report, owner);

	if (label)
		put_string(", \"label\": ", label);
	for (size_t i = 0; i < users.count; i++)
		put_string(i ? ", " : ", \"users\": [", users.items[i]);
	if (users.count)
		putchar(']');
	free(users.items);
	free(label);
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

static void put_claims(const struct report *report)
{
	const struct claim *claim;

	begin_array("claims");
	for_each_claim(claim) {
		begin_element();
		put_owner("\"owner\": ", claim->owner);
		fputs(", ", stdout);
		put_range(claim->base, claim->size);
		put_string(", \"kind\": ", claim_kind_name(claim->kind));
		if (of_linux_is_estimate(report->tree, claim))
			fputs(", \"estimate\": true", stdout);
		put_label_and_users(report, claim->owner);
		putchar('}');
	}
	putchar(']');
}

static void put_pending(const struct report *report)
{
	begin_array("pending");
	for (size_t i = 0; i < report->pending_count; i++) {
		begin_element();
		put_owner("\"owner\": ", report->pending[i].owner);
		put_string(", \"size\": ", HEX_TEXT(report->pending[i].size));
		put_string(", \"kind\": ", claim_kind_name(report->pending[i].kind));
		putchar('}');
	}
	putchar(']');
}

static void put_places(const struct finding *finding)
{
	fputs(", \"where\": [", stdout);
	if (finding->places[0])
		put_string("", finding->places[0]);
	if (finding->places[1])
		put_string(finding->places[0] ? ", " : "", finding->places[1]);
	putchar(']');
}

static void put_record(const struct finding *finding)
{
	char *const advice = whole_advice(finding);

	put_string(", \"fact\": ", finding->fact);
	put_string(", \"advice\": ", advice);
	free(advice);
	if (finding->size) {
		fputs(", ", stdout);
		put_range(finding->base, finding->size);
	}
	if (finding->property)
		put_string(", \"property\": ", finding->property);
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
		put_record(finding);
		if (report->input->listing_count)
			put_places(finding);
		putchar('}');
	}
	putchar(']');
}

static void put_account(const struct account *account)
{
	begin_array("account");
	for (size_t i = 0; i < account->count; i++) {
		begin_element();
		put_string("\"what\": ", account->rows[i].what);
		put_string(", \"size\": ", HEX_TEXT(account->rows[i].size));
		fputs(account->rows[i].is_worked_out ? ", \"worked_out\": true}" : "}", stdout);
	}
	putchar(']');
}

void hold_json(void)
{
	real_stdout = stdout;
	stdout = open_memstream(&held.data, &held.size);
	if (!stdout)
		earlymem_panic("out of memory");
}

void release_json(const struct job *job, struct room_places places)
{
	if (fclose(stdout))
		earlymem_panic("out of memory");
	stdout = real_stdout;
	for (size_t at = 0; at < held.size; at++) {
		if (held.data[at]) {
			putchar(held.data[at]);
			continue;
		}
		begin_array("room");
		for (size_t i = 0; i < places.count; i++)
			put_plain_range((phys_addr_t)places.items[i].base,
					(phys_addr_t)job->room.size);
		putchar(']');
	}
	free(held.data);
}

void show_json(const struct report *report)
{
	put_string("{\"file\": ", report->file);
	put_string(", \"model\": ", report->model);
	if (report->input->appended)
		put_string(", \"appended\": ", report->input->appended);
	if (report->input->remark)
		put_string(", \"remark\": ", report->input->remark);
	put_memory();
	put_reserved_and_free();
	put_claims(report);
	if (!memblock_phys_mem_size())
		put_pending(report);
	put_findings(report);
	for (size_t i = 0; i < report->changes.count; i++)
		put_string(i ? ", " : ", \"changes\": [", report->changes.items[i]);
	if (report->changes.count)
		putchar(']');
	if (report->account.count)
		put_account(&report->account);
	if (report->job->room.size)
		putchar('\0');
	puts("}");
}

void show_json_error(const char *file, const char *cause)
{
	put_string("{\"file\": ", file);
	put_string(", \"error\": ", cause);
	puts("}");
}
