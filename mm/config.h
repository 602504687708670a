/* Build-time choices. `make install` writes its own copy, with the width fixed. */
#ifndef MM_CONFIG_H
#define MM_CONFIG_H

#define EARLYMEM_VERSION "1.0.0"

#ifndef EARLYMEM_PHYS_BITS
#define EARLYMEM_PHYS_BITS (__SIZEOF_POINTER__ * 8)
#endif

#endif
