/*
 * The checkout as it was at a revision, without copying it. The mirror begins as a folder of links
 * to the entries of "/", since a tree may include files from outside its checkout. To change
 * something below such a link, the link is replaced by a real folder of further links; that is
 * called opening the folder here.
 *
 * A path that follows a link ends up in the work tree, and sees the present files. So the folders
 * of all files that lead to a changed one are opened, and so are those of the checkout's own links.
 * Nothing is written or removed through a link.
 */
#include <dirent.h>
#include <errno.h>
#include <ftw.h>
#include <limits.h>
#include <scripts/dtmem/read/since/since.h>
#include <sys/stat.h>
#include <unistd.h>

static void note_result(struct mirror *mirror, int result)
{
	if (result && !mirror->error)
		mirror->error = errno;
}

char *path_in_mirror(const struct mirror *mirror, const char *path)
{
	return format_text("%s%s", mirror->path, path);
}

/* An entry that is a link itself keeps its target, which is then looked up in the mirror. */
static void link_entry(struct mirror *mirror, const char *folder, const char *name)
{
	char *const entry = format_text("%s/%s", folder, name), *const copy = path_in_mirror(mirror,
											     entry);
	char text[PATH_MAX] = "";
	const bool is_link = readlink(entry, text, sizeof(text) - 1) > 0;
	char *const target = *text == '/' ? path_in_mirror(mirror, text) :
					    format_text("%s", is_link ? text : entry);

	note_result(mirror, symlink(target, copy));
	free(target);
	free(copy);
	free(entry);
}

/* The root folder is "" here. */
static void link_entries(struct mirror *mirror, const char *folder)
{
	DIR *const entries =
		opendir(*folder ? folder : "/"); /* NULL if the change has deleted it */

	if (!entries)
		return;
	for (const struct dirent *entry; !mirror->error && (entry = readdir(entries));)
		if (strcmp(entry->d_name, ".") != 0 && strcmp(entry->d_name, "..") != 0)
			link_entry(mirror, folder, entry->d_name);
	closedir(entries);
}

static void open_folder(struct mirror *mirror, const char *folder)
{
	char *const copy = path_in_mirror(mirror, folder);
	struct stat status;

	if (lstat(copy, &status) || !S_ISDIR(status.st_mode)) {
		unlink(copy);
		note_result(mirror, mkdir(copy, 0700));
		link_entries(mirror, folder);
	}
	free(copy);
}

/* Open each folder on the way to a file, from the top down. False if that has failed. */
static bool open_way_to(struct mirror *mirror, const char *path)
{
	for (const char *slash = strchr(path + 1, '/'); slash && !mirror->error;
	     slash = strchr(slash + 1, '/')) {
		char *const folder = format_text("%.*s", (int)(slash - path), path);

		open_folder(mirror, folder);
		free(folder);
	}
	return !mirror->error;
}

static int write_new_file(const char *path, struct bytes bytes)
{
	FILE *const file = fopen(path, "wbx");
	bool is_whole;

	if (!file)
		return -1;
	is_whole = fwrite(bytes.data, 1, bytes.size, file) == bytes.size;
	return fclose(file) || !is_whole;
}

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *place)
{
	(void)status;
	(void)type;
	(void)place;
	return remove(path);
}

/* With FTW_PHYS a link is removed, and not what it points to. */
static void remove_all(const char *path)
{
	nftw(path, remove_entry, 16, FTW_DEPTH | FTW_PHYS);
}

static void restore(struct mirror *mirror, const struct changed_file *file)
{
	char *copy;

	if (!open_way_to(mirror, file->path))
		return;
	copy = path_in_mirror(mirror, file->path);
	remove_all(copy);
	if (file->was_link)
		note_result(mirror, symlink(file->old.data, copy));
	else if (file->old_object)
		note_result(mirror, write_new_file(copy, file->old));
	free(copy);
}

bool make_mirror(struct mirror *mirror, const struct checkout *checkout, struct words affected)
{
	const char *const temporary = getenv("TMPDIR");
	char *const path =
		format_text("%s/dtmem-XXXXXX", temporary && *temporary ? temporary : P_tmpdir);

	*mirror = (struct mirror){ .path = mkdtemp(path) ? realpath(path, NULL) : NULL };
	note_result(mirror, !mirror->path);
	free(path);
	if (mirror->path)
		link_entries(mirror, "");
	for (size_t i = 0; i < checkout->links.count; i++)
		open_way_to(mirror, checkout->links.items[i]);
	for (size_t i = 0; i < affected.count; i++)
		open_way_to(mirror, affected.items[i]);
	/* New files go first, since one may lie below what used to be a file or a link. */
	for (size_t i = 0; i < checkout->changed_count; i++)
		if (!checkout->changed[i].old_object)
			restore(mirror, &checkout->changed[i]);
	for (size_t i = 0; i < checkout->changed_count; i++)
		if (checkout->changed[i].old_object)
			restore(mirror, &checkout->changed[i]);
	return !mirror->error || since_fails("cannot put the old files into a temporary folder: %s",
					     strerror(mirror->error));
}

void remove_mirror(struct mirror *mirror)
{
	if (mirror->path)
		remove_all(mirror->path);
	free(mirror->path);
}
