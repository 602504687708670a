#include <mm/common/handed_over.h>

struct pfn_hull earlymem_given_to_bootmem, earlymem_given_to_buddy;
