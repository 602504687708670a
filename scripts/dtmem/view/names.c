/* What a reader of the source calls an owner: its label, its place, and the devices that use it. */
#include <scripts/dtmem/view/view.h>
#include <stdlib.h>
#include <string.h>

char *owner_path(struct claim_owner owner)
{
	if (!owner.parent)
		return format_text("%s", owner.name);
	return format_text("%s%s/%s", *owner.parent ? "/" : "", owner.parent, owner.name);
}

char *label_of(const struct report *report, struct claim_owner owner)
{
	char *path, *label;

	if (!owner.parent || !*owner.name)
		return NULL;
	path = owner_path(owner);
	label = find_label(report->input, path);
	if (!label && label_at(&report->index, path))
		label = format_text("%s", label_at(&report->index, path));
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

/*
 * The place of the property that gives an owner's range. An owner such as "/chosen (initrd)" stands
 * for one property of /chosen.
 */
static struct place place_of_range(const struct input *input, const char *path, const char *name)
{
	static const char *const usual[] = { "linux,usable-memory", "reg", "size" };
	struct place place = { NULL, 0 };

	if (strstr(name, " (initrd)"))
		return find_place(input, path, "linux,initrd-start");
	if (strstr(name, " (elfcorehdr)"))
		return find_place(input, path, "linux,elfcorehdr");
	for (size_t i = 0; i < ARRAY_SIZE(usual) && !place.text; i++)
		place = find_place(input, path, usual[i]);
	return place;
}

struct place place_of(const struct report *report, struct claim_owner owner, const char *property)
{
	struct place place = { NULL, 0 };
	char *path;

	if (!owner.name || !report->input->listing_count)
		return place;
	/*
	 * An owner without a parent is a kernel option. It has a line only if it is in the tree's
	 * bootargs, and not if --append gave it.
	 */
	if (!owner.parent) {
		if (strstr(report->tree->bootargs, owner.name) ||
		    (!strcmp(owner.name, "command line") && !report->job->append))
			place = find_place(report->input, "/chosen", "bootargs");
		return place;
	}
	path = owner_path(owner);
	path[strcspn(path, " ")] = '\0';
	if (property)
		place = find_place(report->input, path, property);
	else
		place = place_of_range(report->input, path, owner.name);
	if (!place.text)
		place = find_place(report->input, path, NULL);
	free(path);
	return place;
}

struct words users_of(const struct report *report, struct claim_owner owner)
{
	struct words users = { NULL, 0 };
	char *const path = owner_path(owner);

	if (owner.parent)
		users = users_at(&report->index, path);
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
