/* What bootmem's source files share. Not installed. */
#ifndef MM_BOOTMEM_INTERNAL_H
#define MM_BOOTMEM_INTERNAL_H

#include <mm/bitmap.h>
#include <mm/bootmem.h>
#include <mm/common/handed_over.h>
#include <mm/log.h>

#define HANDED_OVER "bootmem has handed its pages over"

extern bool earlymem_bootmem_retired;

#endif
