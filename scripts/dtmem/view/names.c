/* What a reader of the source calls an owner: its label, its place, and the devices that use it. */
#include <libfdt.h>
#include <limits.h>
#include <scripts/dtmem/view/view.h>
#include <stdlib.h>
#include <string.h>

#define MAX_PATH 1024

char *owner_path(struct claim_owner owner)
{
	if (!owner.parent)
		return format_text("%s", owner.name);
	return format_text("%s%s/%s", *owner.parent ? "/" : "", owner.parent, owner.name);
}

/* A blob has labels only if it was compiled with dtc -@. */
static char *label_in_blob(const void *fdt, const char *path)
{
	int offset;

	fdt_for_each_property_offset(offset, fdt, fdt_subnode_offset(fdt, 0, "__symbols__")) {
		const char *label;
		int length;
		const char *const value = fdt_getprop_by_offset(fdt, offset, &label, &length);

		if (length == (int)strlen(path) + 1 && !memcmp(value, path, length))
			return format_text("%s", label);
	}
	return NULL;
}

char *label_of(const struct report *report, struct claim_owner owner)
{
	char *path, *label;

	if (!owner.parent || !*owner.name)
		return NULL;
	path = owner_path(owner);
	label = find_label(report->input, path);
	if (!label)
		label = label_in_blob(report->tree->fdt, path);
	free(path);
	return label;
}

char *short_name(const struct report *report, struct claim_owner owner)
{
	char *const label = label_of(report, owner);

	if (label)
		return label;
	if (!*owner.name)
		return format_text("/");
	return format_text("%.*s", (int)strcspn(owner.name, owner.parent ? "@" : ""), owner.name);
}

/* The property that gives an owner's range; "/chosen (initrd)" is a part of /chosen. */
static const char *range_property(const struct report *report, const char *path, const char *name)
{
	static const char *const usual[] = { "linux,usable-memory", "reg", "size" };
	const int node = *name ? fdt_path_offset(report->tree->fdt, path) : -1;

	if (strstr(name, " (initrd)"))
		return "linux,initrd-start";
	if (strstr(name, " (elfcorehdr)"))
		return "linux,elfcorehdr";
	for (size_t i = 0; i < ARRAY_SIZE(usual); i++)
		if (fdt_getprop(report->tree->fdt, node, usual[i], NULL))
			return usual[i];
	return NULL;
}

struct place place_of(const struct report *report, struct claim_owner owner, const char *property)
{
	struct place place = { NULL, 0 };
	char *path;

	if (!owner.name || !report->input->listing_count)
		return place;
	/* An option is in the tree's bootargs, or on our own command line. */
	if (!owner.parent) {
		if (strstr(report->tree->bootargs, owner.name) ||
		    (!strcmp(owner.name, "command line") && !report->job->append))
			place = find_place(report->input, "/chosen", "bootargs");
		return place;
	}
	path = owner_path(owner);
	path[strcspn(path, " ")] = '\0';
	if (!property)
		property = range_property(report, path, owner.name);
	if (property)
		place = find_place(report->input, path, property);
	if (!place.text)
		place = find_place(report->input, path, NULL);
	free(path);
	return place;
}

static void note_user(struct report *report, int node)
{
	const void *const fdt = report->tree->fdt;
	char path[MAX_PATH];
	int bytes;
	const fdt32_t *const cells = fdt_getprop(fdt, node, "memory-region", &bytes);

	if (!cells || fdt_get_path(fdt, node, path, sizeof(path)))
		return;
	report->uses =
		resize(report->uses, (report->use_count + bytes / 4) * sizeof(*report->uses));
	for (int i = 0; i < bytes / 4; i++)
		report->uses[report->use_count++] =
			(struct use){ fdt32_ld(&cells[i]), format_text("%s", path) };
}

static bool is_enabled(const void *fdt, int node)
{
	const char *const status = fdt_stringlist_get(fdt, node, "status", 0, NULL);

	return !status || !strcmp(status, "okay") || !strcmp(status, "ok");
}

/* A user may be a part of a device, with no compatible of its own. */
void find_uses(struct report *report)
{
	const void *const fdt = report->tree->fdt;
	int disabled_at = INT_MAX;

	for (int node = 0, depth = 0; node >= 0 && depth >= 0;
	     node = fdt_next_node(fdt, node, &depth)) {
		if (depth <= disabled_at)
			disabled_at = is_enabled(fdt, node) ? INT_MAX : depth;
		if (depth < disabled_at)
			note_user(report, node);
	}
}

struct words users_of(const struct report *report, struct claim_owner owner)
{
	struct words users = { NULL, 0 };
	uint32_t phandle;
	char *path;

	if (!owner.parent || !report->use_count)
		return users;
	path = owner_path(owner);
	phandle = fdt_get_phandle(report->tree->fdt, fdt_path_offset(report->tree->fdt, path));
	for (size_t i = 0; phandle && i < report->use_count; i++)
		if (report->uses[i].phandle == phandle &&
		    (!users.count ||
		     strcmp(users.items[users.count - 1], report->uses[i].device) != 0))
			add_word(&users, report->uses[i].device);
	free(path);
	return users;
}

struct safe_text label_and_users(const struct report *report, struct claim_owner owner)
{
	const struct words users = users_of(report, owner);
	char *const label = label_of(report, owner);
	struct safe_text text = { "" };

	if (label)
		text_set(&text, " (", label, ")", NULL);
	for (size_t i = 0; i < users.count; i++) {
		text_append(&text, i ? ", " : ", used by ", SIZE_MAX);
		text_append(&text, strrchr(users.items[i], '/') + 1, SIZE_MAX);
	}
	free(users.items);
	free(label);
	return text;
}
