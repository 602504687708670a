/*
 * Compiling source as a kernel build does. The programs run in the file's folder and read it from
 * standard input, so its name reaches no command line.
 */
#include <scripts/dtmem/read/internal.h>

#define DIRECTIVE "(^|\r)[ \t]*#[ \t]*(include[ \t<\"]|(define|if|ifdef|ifndef|undef)[ \t(])"

#define BUILT_IN_MACRO "__(DATE|TIME|TIMESTAMP|FILE|BASE_FILE|FILE_NAME|LINE|COUNTER)__"

static void add_flags(struct words *command, const char *flag, struct words values)
{
	for (size_t i = 0; i < values.count; i++) {
		add_word(command, flag);
		add_word(command, values.items[i]);
	}
}

struct build {
	const struct read_options *options;
	char *folder;
	struct words found; /* include folders */
	bool is_u_boot;
};

static bool preprocess(const struct build *build, struct blob *source)
{
	struct words command =
		command_of((const char *[]){ "cpp", "-nostdinc", "-undef", "-D__DTS__",
					     "-D__ASSEMBLY__", "-x", "assembler-with-cpp", NULL });
	struct program cpp;

	add_flags(&command, "-D", build->options->defines);
	add_flags(&command, "-I", build->options->includes);
	add_word(&command, "-I.");
	add_flags(&command, "-I", build->found);
	if (build->is_u_boot && empty_config_folder()) {
		add_word(&command, "-I");
		add_word(&command, empty_config_folder());
	}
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

/* Compile a source. One run of dtc gives either a blob or a listing, so two run side by side. */
static bool compile(const struct build *build, struct input *input)
{
	struct blob *const blob = input->blobs, listing = { 0 };
	struct program compiler, lister;

	/* Overlays refer to the base's labels, which -@ keeps in the blob. */
	start_dtc(&compiler, build, blob->bytes,
		  build->options->overlays.count ? "-q@Odtb" : "-qOdtb");
	if (build->options->annotate) {
		start_dtc(&lister, build, blob->bytes, "-qTOdts");
		if (finish_program(&lister, &listing, ""))
			add_listing(input, input->path, listing.bytes, blob->bytes);
		free(listing.bytes.data);
	}
	return finish_program(&compiler, blob, "dtc cannot compile it");
}

/*
 * Compile a source that has &{label/path} with a dtc before 1.7. A first run, with the paths cut
 * off, tells where the labels are. The second gets whole paths.
 */
static bool compile_for_old_dtc(const struct build *build, struct input *input)
{
	struct blob *const blob = input->blobs, labels = { 0 };
	const struct bytes undeleted = drop_label_path_deletions(blob->bytes);
	struct bytes source = spell_label_paths(undeleted, NULL);
	struct program dtc;
	bool ok;

	start_dtc(&dtc, build, source, "-qf@Odtb");
	free(source.data);
	free(undeleted.data);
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
	return fails(blob, "a .dtsi is only a part of a tree, and no board of a Linux or U-Boot "
			   "tree around it includes it: give a board's .dts");
}

static bool compile_text(const struct build *build, struct input *input)
{
	struct blob *const blob = input->blobs;

	if (build->options->defines.count ||
	    has_line(blob->bytes.data, DIRECTIVE "|" BUILT_IN_MACRO)) {
		if (!preprocess(build, blob))
			return false;
		clean_pasted_text(&blob->bytes);
	}
	if (!strstr(blob->bytes.data, "/dts-v1/") && !strstr(blob->bytes.data, "/include/"))
		return fails(blob, "not a device tree: this text has no /dts-v1/ line; if it is a "
				   "part of one, give the board's .dts");
	if (compile(build, input))
		return true;
	if (has_label_paths(blob->bytes) && !input->listing_count &&
	    compile_for_old_dtc(build, input))
		return true;
	explain_syntax_error(blob);
	return false;
}

/*
 * U-Boot's build appends BOARD-u-boot.dtsi. Some of those need a configured tree; the board is then
 * read without, and the report says so. Result: whether the board has been compiled.
 */
static bool compile_with_u_boot_dtsi(const struct build *build, struct input *input)
{
	char *const name = u_boot_dtsi_of(input->path);
	char *const path = name ? find_in_folders(name, build->folder, build->found) : NULL;
	struct input whole = { .path = input->path };

	if (path) {
		char *const text =
			format_text("%s\n#include \"%s\"\n", input->blobs->bytes.data, name);

		add_blob(&whole)->bytes = (struct bytes){ text, strlen(text) };
		if (compile_text(build, &whole)) {
			free_input(input);
			*input = whole;
			input->appended = path_for_user(path, input->path);
			input->remark = format_text("%s is appended, as in U-Boot's build", name);
		} else {
			input->remark =
				format_text("%s is left out, though U-Boot's build appends it: %s",
					    name, whole.blobs->error);
			free_input(&whole);
		}
	}
	free(path);
	free(name);
	return input->appended;
}

static bool is_in_u_boot(struct words include_folders)
{
	for (size_t i = 0; i < include_folders.count; i++)
		if (exists(include_folders.items[i], "u-boot"))
			return true;
	return false;
}

bool compile_source(struct input *input, const struct read_options *options)
{
	const bool is_dtsi = has_suffix(input->path, ".dtsi");
	struct build build = { .options = options };
	bool ok;

	clean_pasted_text(&input->blobs->bytes);
	/* A .dtsi may compile alone, but its map would lack the board's RAM and changes. */
	if (is_dtsi && (options->defines.count || has_line(input->blobs->bytes.data, DIRECTIVE)))
		return refuse_fragment(input->blobs);
	build.folder = folder_of(input->path);
	build.found = find_include_folders(build.folder);
	build.is_u_boot = is_in_u_boot(build.found);
	ok = compile_with_u_boot_dtsi(&build, input) || compile_text(&build, input);
	free_words(&build.found);
	free(build.folder);
	if (!ok && is_dtsi && !strstr(input->blobs->error, "cannot run"))
		refuse_fragment(input->blobs);
	return ok;
}

bool compile_folder(struct input *input)
{
	struct words command;
	struct program dtc;

	if (!exists(input->path, "#address-cells") && !exists(input->path, "compatible") &&
	    !exists(input->path, "model"))
		return fails(input->blobs,
			     "this is a directory, but not a tree like /proc/device-tree; for the "
			     "sources in it, give their names");
	/* -f forces the output, since a running system's tree need not pass dtc's checks. */
	command = command_of(
		(const char *[]){ "dtc", "-q", "-f", "-I", "fs", "-O", "dtb", ".", NULL });
	start_program(&dtc, command, input->path, (struct bytes){ "", 0 });
	free(command.items);
	return finish_program(&dtc, input->blobs, "dtc cannot read this directory");
}
