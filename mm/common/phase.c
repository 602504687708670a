/* The variable that phase.h explains. It is apart, so that each allocator links alone. */
#include <mm/common/phase.h>

enum earlymem_phase earlymem_phase = PHASE_MEMBLOCK;
