/* Undoing how a file was saved: gzip, UTF-16 and byte-order marks. */
#include <iconv.h>
#include <scripts/dtmem/read/internal.h>
#include <zlib.h>

bool is_gzip(struct bytes bytes)
{
	return HAS_MAGIC(bytes, 0, "\x1f\x8b");
}

bool inflate_gzip(struct blob *blob, unsigned int limit_mib)
{
	const struct bytes packed = blob->bytes;
	const size_t limit = limit_mib * MIB;
	z_stream stream = { .next_in = (Bytef *)packed.data, .avail_in = (uInt)packed.size };
	struct bytes plain = { NULL, 0 };
	size_t room = 0;
	int result = inflateInit2(&stream, GZIP_FORMAT);

	while (result == Z_OK && plain.size <= limit) {
		if (plain.size == room) {
			room = MIN(2 * room + 64 * KIB, limit + 1);
			plain.data = resize(plain.data, room);
		}
		stream.next_out = (Bytef *)plain.data + plain.size;
		stream.avail_out = (uInt)(room - plain.size);
		result = inflate(&stream, Z_NO_FLUSH);
		plain.size = room - stream.avail_out;
		if (result == Z_STREAM_END &&
		    is_gzip((struct bytes){ (char *)stream.next_in, stream.avail_in }))
			result = inflateReset(&stream);
	}
	inflateEnd(&stream);
	if (result == Z_STREAM_END)
		append_bytes(&plain, stream.next_in, stream.avail_in);
	free(packed.data);
	blob->bytes = plain;
	if (plain.size > limit)
		return fails(blob, "this gzip data inflates to more than the limit of %u MiB",
			     limit_mib);
	return result == Z_STREAM_END || fails(blob, "this gzip data is corrupt or cut short");
}

/*
 * iconv's name for a text's kind of UTF-16; NULL if it is none. The byte-order mark tells, or else
 * two ASCII characters at the start.
 */
static const char *utf16_kind(struct bytes text)
{
	const char *const c = text.data;

	if (HAS_MAGIC(text, 0, "\xff\xfe") || HAS_MAGIC(text, 0, "\xfe\xff"))
		return "UTF-16";
	for (int low = 0; low < 2 && text.size >= 4; low++)
		if (!c[1 - low] && !c[3 - low] && c[low] && strchr("/# \t\r\n", c[low]) &&
		    c[2 + low])
			return low ? "UTF-16BE" : "UTF-16LE";
	return NULL;
}

bool decode_text(struct blob *blob)
{
	static const char mark[] = "\xef\xbb\xbf";
	const struct bytes text = blob->bytes;
	const char *const kind = utf16_kind(text);
	size_t left = text.size, room = 2 * text.size;
	char *from = text.data, *to;
	iconv_t converter;
	bool whole;

	if (HAS_MAGIC(text, 0, mark)) {
		blob->bytes.size -= strlen(mark);
		memmove(text.data, text.data + strlen(mark), blob->bytes.size + 1);
	}
	if (!kind || text.size > 2 * MAX_SOURCE_MIB * MIB)
		return true;
	converter = iconv_open("UTF-8", kind);
	if (converter == (iconv_t)-1)
		return fails(blob, "this machine cannot read UTF-16: save the file as UTF-8");
	to = blob->bytes.data = resize(NULL, room + 1);
	whole = iconv(converter, &from, &left, &to, &room) != (size_t)-1;
	iconv_close(converter);
	*to = '\0';
	blob->bytes.size = to - blob->bytes.data;
	free(text.data);
	return whole || fails(blob, "this UTF-16 text is corrupt at byte %zu", text.size - left);
}
