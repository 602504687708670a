/*
 * The layouts of Linux's, U-Boot's and barebox's source trees: where their builds look for files.
 */
#include <dirent.h>
#include <fcntl.h>
#include <libgen.h>
#include <pthread.h>
#include <scripts/dtmem/read/internal.h>
#include <unistd.h>

const char *base_name(const char *path)
{
	const char *const slash = strrchr(path, '/');

	return slash ? slash + 1 : path;
}

bool has_suffix(const char *path, const char *suffix)
{
	const char *const dot = strrchr(path, '.');

	return dot && !strcmp(dot, suffix);
}

char *folder_of(const char *path)
{
	char *const copy = format_text("%s", path);
	char *const folder = format_text("%s", dirname(copy));

	free(copy);
	return folder;
}

char *absolute_path(const char *path)
{
	char *const here = *path == '/' ? NULL : getcwd(NULL, 0);
	char *const whole = format_text("%s%s%s", here ? here : "", *path == '/' ? "" : "/", path);

	free(here);
	return whole;
}

bool exists(const char *folder, const char *name)
{
	char *const path = format_text("%s/%s", folder, name);
	const bool found = !access(path, F_OK);

	free(path);
	return found;
}

static bool is_source_tree(const char *root)
{
	return exists(root, "include/dt-bindings") ||
	       exists(root, "scripts/dtc/include-prefixes") ||
	       exists(root, "dts/include/dt-bindings");
}

struct words find_source_trees(const char *folder)
{
	struct words roots = { NULL, 0 };
	char *const root = realpath(folder, NULL);

	for (char *slash = root ? root + strlen(root) : NULL; slash; slash = strrchr(root, '/')) {
		*slash = '\0';
		if (is_source_tree(root))
			add_word(&roots, format_text("%s", root));
	}
	free(root);
	return roots;
}

/* If a path begins with `prefix`, the name of the folder that follows. To be freed. */
static char *folder_after(const char *path, const char *prefix)
{
	if (strncmp(path, prefix, strlen(prefix)) != 0)
		return NULL;
	path += strlen(prefix);
	return format_text("%.*s", (int)strcspn(path, "/"), path);
}

/* Add the folder whose path is the root, a slash and the other three texts, if it exists. */
static void add_if_there(struct words *folders, const char *root, const char *before,
			 const char *arch, const char *after)
{
	char *const path = format_text("%s/%s%s%s", root, before, arch, after);

	if (access(path, F_OK))
		free(path);
	else
		add_word(folders, path);
}

/* A loader's copy of Linux's sources for one architecture, and each maker's folder in that. */
static void add_upstream_folders(struct words *folders, const char *root, const char *copy,
				 const char *arch)
{
	char *const top = format_text("%s/%s/%s", root, copy, arch);
	struct dirent **makers = NULL;
	const int count = scandir(top, &makers, NULL, alphasort);

	add_if_there(folders, top, "", "", "");
	for (int i = 0; i < count; i++) {
		/* The slash at the end leaves out the entries that are no folders. */
		if (*makers[i]->d_name != '.')
			add_if_there(folders, top, makers[i]->d_name, "", "/");
		free(makers[i]);
	}
	free(makers);
	free(top);
}

/*
 * U-Boot and barebox keep their own files in arch/NAME/dts, where arm stands for arm64 too, and
 * a copy of Linux's apart.
 */
static void add_loaders_folders(struct words *folders, const char *root, const char *below)
{
	static const char *const copies[] = { "dts/upstream/src", "dts/src" };
	char *arch = folder_after(below, "/arch/");
	const char *own;

	if (!arch)
		arch = folder_after(below, "/dts/upstream/src/");
	if (!arch)
		return;
	own = strcmp(arch, "arm64") ? arch : "arm";
	add_if_there(folders, root, "arch/", own, "/dts");
	add_if_there(folders, root, "arch/", own, "/dts/include");
	add_if_there(folders, root, "dts/upstream/src", "", "");
	for (size_t i = 0; i < ARRAY_SIZE(copies); i++) {
		add_upstream_folders(folders, root, copies[i], arch);
		if (!strcmp(arch, "arm"))
			add_upstream_folders(folders, root, copies[i], "arm64");
	}
	free(arch);
}

static char config_folder[] = P_tmpdir "/dtmem-XXXXXX";
static char config_header[sizeof(config_folder) + sizeof("/config.h")];

static void remove_config_folder(void)
{
	unlink(config_header);
	rmdir(config_folder);
}

static void make_config_folder(void)
{
	if (!mkdtemp(config_folder))
		return;
	snprintf(config_header, sizeof(config_header), "%s/config.h", config_folder);
	close(creat(config_header, 0600));
	atexit(remove_config_folder);
}

const char *empty_config_folder(void)
{
	static pthread_once_t once = PTHREAD_ONCE_INIT;

	pthread_once(&once, make_config_folder);
	return *config_header ? config_folder : NULL;
}

struct words find_include_folders(const char *folder)
{
	static const char *const usual[] = { "scripts/dtc/include-prefixes",
					     "include",
					     "dts/upstream/include",
					     "src",
					     "dts/include",
					     "dts/src" };
	struct words roots = find_source_trees(folder), folders = { NULL, 0 };
	char *const whole = realpath(folder, NULL);

	for (size_t i = 0; i < roots.count; i++) {
		for (size_t j = 0; j < ARRAY_SIZE(usual); j++)
			add_if_there(&folders, roots.items[i], usual[j], "", "");
		add_loaders_folders(&folders, roots.items[i], whole + strlen(roots.items[i]));
	}
	free(whole);
	free_words(&roots);
	return folders;
}

char *u_boot_dtsi_of(const char *board)
{
	const char *const name = base_name(board);

	/* The name goes into an #include line, so it must have no quote, backslash or line end. */
	if (!has_suffix(name, ".dts") || strpbrk(name, "\"\\\n\r"))
		return NULL;
	return format_text("%.*s-u-boot.dtsi", (int)(strlen(name) - strlen(".dts")), name);
}

char *find_in_folders(const char *name, const char *first, struct words others)
{
	if (exists(first, name))
		return format_text("%s/%s", first, name);
	for (size_t i = 0; i < others.count; i++)
		if (exists(others.items[i], name))
			return format_text("%s/%s", others.items[i], name);
	return NULL;
}

char *path_for_user(const char *real, const char *like)
{
	char *const here = getcwd(NULL, 0);
	const size_t length = here ? strlen(here) : 0;
	const bool is_below = here && !strncmp(real, here, length) && real[length] == '/';

	free(here);
	return format_text("%s", is_below && *like != '/' ? real + length + 1 : real);
}
