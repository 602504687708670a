/* The few system registers and barriers that the boot needs. */
#ifndef BOOT_CPU_REGISTERS_H
#define BOOT_CPU_REGISTERS_H

#include <stdint.h>

/*
 * System registers, by the ARMv7-A manual's names. Each is the operands of an mrc or mcr
 * instruction: "opc1, Rt, CRn, CRm, opc2".
 */
#define MIDR "0, %0, c0, c0, 0"	   /* which core this is */
#define CCSIDR "1, %0, c0, c0, 0"  /* the geometry of the cache that CSSELR selects */
#define CSSELR "2, %0, c0, c0, 0"  /* selects a cache */
#define SCTLR "0, %0, c1, c0, 0"   /* turns the MMU and the caches on */
#define ACTLR "0, %0, c1, c0, 1"   /* controls that differ from core to core */
#define TTBCR "0, %0, c2, c0, 2"   /* the format of the page tables */
#define DACR "0, %0, c3, c0, 0"	   /* whether permissions are checked */
#define DFSR "0, %0, c5, c0, 0"	   /* why a data access aborted */
#define DFAR "0, %0, c6, c0, 0"	   /* the address of that access */
#define IFAR "0, %0, c6, c0, 2"	   /* the address of a fetch that aborted */
#define ICIALLU "0, %0, c7, c5, 0" /* invalidates the instruction cache */
#define DCISW "0, %0, c7, c6, 2"   /* invalidates a line of the data cache */
#define CBAR "4, %0, c15, c0, 0"   /* where a Cortex-A9 has its private devices */

/* MIDR without the revision, for a core by Arm with this part number. */
#define MIDR_PART_MASK 0xff00fff0
#define MIDR_ARM_PART(number) (0x41000000U | (number) << 4)
#define MIDR_CORTEX_A5 MIDR_ARM_PART(0xc05)
#define MIDR_CORTEX_A7 MIDR_ARM_PART(0xc07)
#define MIDR_CORTEX_A9 MIDR_ARM_PART(0xc09)
#define MIDR_CORTEX_A12 MIDR_ARM_PART(0xc0d)
#define MIDR_CORTEX_A15 MIDR_ARM_PART(0xc0f)
#define MIDR_CORTEX_A17 MIDR_ARM_PART(0xc0e)

#define read_cp15(reg)                                            \
	({                                                        \
		uint32_t value_;                                  \
		__asm__ volatile("mrc p15, " reg : "=r"(value_)); \
		value_;                                           \
	})

#define write_cp15(reg, value) \
	__asm__ volatile("mcr p15, " reg : : "r"((uint32_t)(value)) : "memory")

/* Wait until earlier writes, to memory and to system registers, have taken effect. */
static inline void cpu_sync(void)
{
	__asm__ volatile("dsb; isb" : : : "memory");
}

#endif
