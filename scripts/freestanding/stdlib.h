/* libfdt includes this; only its overlay code needs anything of it. */
unsigned long strtoul(const char *text, char **end, int radix);
