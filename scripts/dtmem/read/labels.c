/* Letting an older dtc read &{label/path}. dtc itself says where each label is. */
#include <libfdt.h>
#include <regex.h>
#include <scripts/dtmem/read/internal.h>

#define LABEL_PATH "&\\{([A-Za-z_][A-Za-z0-9_]*)(/[^}\n]*\\})"
#define DELETION "/delete-node/[[:space:]]*" LABEL_PATH "[[:space:]]*;"

/*
 * The first run of dtc sees &{label/path} cut down to &label. A deletion would then remove the
 * labelled node itself, and the label with it, so that run gets no such deletions.
 */
struct bytes drop_label_path_deletions(struct bytes source)
{
	struct bytes result = { NULL, 0 };
	const char *text = source.data;
	regmatch_t match;
	regex_t regex;

	if (!regcomp(&regex, DELETION, REG_EXTENDED)) {
		for (; !regexec(&regex, text, 1, &match, 0); text += match.rm_eo)
			append_bytes(&result, text, match.rm_so);
		regfree(&regex);
	}
	append_bytes(&result, text, strlen(text));
	return result;
}

bool has_label_paths(struct bytes source)
{
	return has_line(source.data, LABEL_PATH);
}

struct bytes spell_label_paths(struct bytes source, const void *blob)
{
	struct bytes result = { NULL, 0 };
	const char *text = source.data;
	regmatch_t parts[3];
	regex_t regex;
	const bool compiled = !regcomp(&regex, LABEL_PATH, REG_EXTENDED);

	for (; compiled && !regexec(&regex, text, ARRAY_SIZE(parts), parts, 0);
	     text += parts[0].rm_eo) {
		const char *const label = text + parts[1].rm_so;
		const int length = parts[1].rm_eo - parts[1].rm_so;
		const char *const path =
			blob ? fdt_getprop_namelen(blob, fdt_subnode_offset(blob, 0, "__symbols__"),
						   label, length, NULL) :
			       NULL;
		char *const spelled =
			path ? format_text("&{%s%.*s", path, parts[2].rm_eo - parts[2].rm_so,
					   label + length) :
			blob ? format_text("&{%.*s", parts[0].rm_eo - parts[1].rm_so, label) :
			       format_text("&%.*s", length, label);

		append_bytes(&result, text, parts[0].rm_so);
		append_bytes(&result, spelled, strlen(spelled));
		free(spelled);
	}
	if (compiled)
		regfree(&regex);
	append_bytes(&result, text, strlen(text));
	return result;
}
