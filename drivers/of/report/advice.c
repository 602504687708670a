/* The advice that holds for every finding of a kind. A boot's log does without it. */
#include <drivers/of/report/report.h>

#define GENERAL(advice, cure) ((struct of_general_advice){ advice ", so " cure, advice, cure })

static struct of_general_advice overlap_advice(const struct claim *a, const struct claim *b)
{
	const unsigned int kinds = a->kind | b->kind;

	if (kinds & CLAIM_LOADED)
		return GENERAL("the loader will write over the other's bytes", "load it elsewhere");
	if (a->kind != b->kind && (kinds & CLAIM_NOMAP))
		return GENERAL("Linux drops a no-map region that meets an earlier reservation",
			       "move or shrink one");
	return GENERAL("Linux lets both use these bytes", "move or shrink one");
}

struct of_general_advice earlymem_of_general_advice(const struct of_finding *finding)
{
	/* A finding that has a cure of its own is an exception to what its kind usually means. */
	if (finding->cure.length)
		return (struct of_general_advice){ "", "", "" };
	switch (finding->kind) {
	case OF_OVERLAP:
		return overlap_advice(finding->claims[0], finding->claims[1]);
	case OF_UNPLACED:
		return GENERAL("Linux boots without it", "make it smaller or give it more room");
	case OF_MALFORMED:
		return GENERAL("Linux may read this otherwise", "correct the property");
	case OF_OUTSIDE_RAM:
		return GENERAL("Linux takes no RAM for what is outside",
			       "check the address unless it is a device's");
	case OF_TRIMMED:
		return GENERAL("Linux cuts it too", "give whole pages that the kernel can address");
	default:
		return (struct of_general_advice){ "", "", "" };
	}
}

const char *of_finding_advice(const struct of_finding *finding)
{
	return earlymem_of_general_advice(finding).whole;
}
