/*
 * Compiling source as a kernel build does. The programs run in the file's folder and read it from
 * standard input, so its name reaches no command line.
 */
#include <libgen.h>
#include <scripts/dtmem/read/internal.h>
#include <unistd.h>

#define DIRECTIVE "(^|\r)[ \t]*#[ \t]*(include[ \t<\"]|(define|if|ifdef|ifndef|undef)[ \t(])"

char *folder_of(const char *path)
{
	char *const copy = format_text("%s", path), *const folder =
							    format_text("%s", dirname(copy));

	free(copy);
	return folder;
}

static bool exists(const char *folder, const char *name)
{
	char *const path = format_text("%s/%s", folder, name);
	const bool found = !access(path, F_OK);

	free(path);
	return found;
}

static void add_if_there(struct words *folders, const char *root, const char *name)
{
	if (exists(root, name))
		add_word(folders, format_text("%s/%s", root, name));
}

/* The include folders of each Linux or U-Boot tree that holds `folder`, the nearest first. */
static void find_include_folders(const char *folder, struct words *folders)
{
	char *const root = realpath(folder, NULL), *const whole =
							   root ? format_text("%s", root) : NULL;

	for (char *slash = root ? root + strlen(root) : NULL; slash; slash = strrchr(root, '/')) {
		const char *below;
		char *arch;

		*slash = '\0';
		if (!exists(root, "include/dt-bindings") &&
		    !exists(root, "scripts/dtc/include-prefixes"))
			continue;
		add_if_there(folders, root, "scripts/dtc/include-prefixes");
		add_if_there(folders, root, "include");
		add_if_there(folders, root, "dts/upstream/include");
		add_if_there(folders, root, "src");
		/* U-Boot keeps more in arch/NAME/dts/include, and Linux's own in dts/upstream. */
		below = whole + strlen(root);
		if (strncmp(below, "/arch/", strlen("/arch/")) != 0)
			continue;
		below += strlen("/arch/");
		arch = format_text("arch/%.*s/dts/include", (int)strcspn(below, "/"), below);
		add_if_there(folders, root, arch);
		free(arch);
		arch = format_text("dts/upstream/src/%.*s", (int)strcspn(below, "/"), below);
		add_if_there(folders, root, arch);
		free(arch);
	}
	free(whole);
	free(root);
}

static void add_flags(struct words *command, const char *flag, struct words values)
{
	for (size_t i = 0; i < values.count; i++) {
		add_word(command, flag);
		add_word(command, values.items[i]);
	}
}

static struct words command_of(const char *const *words)
{
	struct words command = { NULL, 0 };

	while (*words)
		add_word(&command, *words++);
	return command;
}

struct build {
	const struct read_options *options;
	char *folder;
	struct words found; /* include folders */
};

static bool preprocess(const struct build *build, struct blob *source)
{
	struct words command =
		command_of((const char *[]){ "cpp", "-nostdinc", "-undef", "-D__DTS__",
					     "-D__ASSEMBLY__", "-x", "assembler-with-cpp", NULL });
	struct program cpp;

	add_flags(&command, "-D", build->options->defines);
	add_flags(&command, "-I", build->options->includes);
	add_flags(&command, "-I", build->found);
	add_word(&command, "-I.");
	add_word(&command, "-");
	start_program(&cpp, command, build->folder, source->bytes);
	free(command.items);
	return finish_program(&cpp, source, "the C preprocessor fails");
}

static void start_dtc(struct program *dtc, const struct build *build, struct bytes source,
		      const char *flags)
{
	struct words command = command_of((const char *[]){ "dtc", "-I", "dts", flags, NULL });

	add_flags(&command, "-i", build->options->includes);
	add_flags(&command, "-i", build->found);
	add_word(&command, "-");
	start_program(dtc, command, build->folder, source);
	free(command.items);
}

/* One run of dtc gives a blob or a listing, so two run side by side. */
static bool compile(const struct build *build, struct input *input)
{
	struct blob *const blob = input->blobs, listing = { 0 };
	struct program compiler, lister;

	/* Overlays refer to labels. */
	start_dtc(&compiler, build, blob->bytes,
		  build->options->overlays.count ? "-q@Odtb" : "-qOdtb");
	if (build->options->annotate) {
		start_dtc(&lister, build, blob->bytes, "-qTOdts");
		if (finish_program(&lister, &listing, "")) {
			input->listings = resize(NULL, sizeof(*input->listings));
			input->listings[input->listing_count++] =
				(struct listing){ input->path, listing.bytes };
		}
	}
	return finish_program(&compiler, blob, "dtc cannot compile it");
}

/* A first run, with the paths cut off, tells where the labels are. */
static bool compile_for_old_dtc(const struct build *build, struct input *input)
{
	struct blob *const blob = input->blobs, labels = { 0 };
	struct bytes source = spell_label_paths(blob->bytes, NULL);
	struct program dtc;
	bool ok;

	start_dtc(&dtc, build, source, "-qf@Odtb");
	free(source.data);
	ok = finish_program(&dtc, &labels, "") &&
	     !of_blob_fault(labels.bytes.data, labels.bytes.size);
	if (ok) {
		source = spell_label_paths(blob->bytes, labels.bytes.data);
		free(blob->bytes.data);
		*blob = (struct blob){ .bytes = source };
	}
	free(labels.bytes.data);
	return ok && compile(build, input);
}

static bool refuse_fragment(struct blob *blob)
{
	return fails(blob,
		     "a .dtsi is only a part of a tree: give a board's .dts that includes it");
}

bool compile_source(struct input *input, const struct read_options *options)
{
	const char *const dot = strrchr(input->path, '.');
	const bool is_dtsi = dot && !strcmp(dot, ".dtsi");
	struct blob *const blob = input->blobs;
	const bool needs_cpp = options->defines.count || has_line(blob->bytes.data, DIRECTIVE);
	struct build build = { .options = options };
	bool ok;

	/* Some compile alone, but then without the board's RAM and its changes. */
	if (is_dtsi && needs_cpp)
		return refuse_fragment(blob);
	build.folder = folder_of(input->path);
	find_include_folders(build.folder, &build.found);

	ok = !needs_cpp || preprocess(&build, blob);
	if (ok && !strstr(blob->bytes.data, "/dts-v1/") && !strstr(blob->bytes.data, "/include/"))
		ok = fails(blob, "not a device tree: this text has no /dts-v1/ line; if it is a "
				 "part of one, give the board's .dts");
	ok = ok &&
	     (compile(&build, input) || (has_label_paths(blob->bytes) && !input->listing_count &&
					 compile_for_old_dtc(&build, input)));

	for (size_t i = 0; i < build.found.count; i++)
		free((char *)build.found.items[i]);
	free(build.found.items);
	free(build.folder);
	return ok || (is_dtsi && !strstr(blob->error, "cannot run") && refuse_fragment(blob));
}

bool compile_folder(struct input *input)
{
	struct words command;
	struct program dtc;

	if (!exists(input->path, "#address-cells") && !exists(input->path, "compatible") &&
	    !exists(input->path, "model"))
		return fails(input->blobs,
			     "this is a directory, but not a tree like /proc/device-tree");
	/* Forced: a running system's tree need not pass dtc's checks. */
	command = command_of(
		(const char *[]){ "dtc", "-q", "-f", "-I", "fs", "-O", "dtb", ".", NULL });
	start_program(&dtc, command, input->path, (struct bytes){ "", 0 });
	free(command.items);
	return finish_program(&dtc, input->blobs, "dtc cannot read this directory");
}
