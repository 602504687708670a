/* The variable that in_charge.h explains. It is apart, so that each allocator links alone. */
#include <mm/common/in_charge.h>

enum earlymem_allocator earlymem_in_charge = MEMBLOCK_IN_CHARGE;
