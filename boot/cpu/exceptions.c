/* Saying what faulted, where, and whose memory it touched. */
#include <boot/cpu/cpu.h>
#include <boot/stages/stages.h>
#include <drivers/serial/serial.h>

#define PSR_THUMB (1U << 5)
#define DFSR_WRITE (1U << 11)

enum vector {
	RESET,
	UNDEFINED,
	SUPERVISOR_CALL,
	PREFETCH_ABORT,
	DATA_ABORT,
	UNUSED,
	IRQ,
	FIQ,
};

extern const char try_read_failed[];

static const char *const names[] = {
	"reset",      "undefined instruction", "supervisor call", "prefetch abort",
	"data abort", "unused vector",	       "interrupt",	  "fast interrupt",
};

/* The link register is a fixed distance past the instruction concerned. */
static uint32_t faulting_pc(enum vector vector, uint32_t lr, uint32_t spsr)
{
	if (vector == DATA_ABORT)
		return lr - 8;
	if ((vector == UNDEFINED || vector == SUPERVISOR_CALL) && (spsr & PSR_THUMB))
		return lr - 2;
	return lr - 4;
}

static void log_address(const char *access, uint32_t address)
{
	const struct claim *claim = claims_find(address, 1, CLAIM_NOMAP, NULL);

	/* A no-map range unmaps the whole of each page that it touches. */
	if (!claim)
		claim = claims_find(ROUND_DOWN(address, PAGE_SIZE), PAGE_SIZE, CLAIM_NOMAP, NULL);
	if (!claim)
		claim = claims_find(address, 1, CLAIM_ANY, NULL);
	earlymem_log(", %s address %s", access, ADDR_TEXT(address));
	if (claim)
		earlymem_log(" (%s, owned by %s)", claim_kind_name(claim->kind),
			     OWNER_TEXT(claim->owner));
}

/* Called by vectors.S. Returns the address to go on at, if it returns. */
uintptr_t handle_exception(enum vector vector, uint32_t lr, uint32_t spsr)
{
	static int depth;
	const uint32_t pc = faulting_pc(vector, lr, spsr);
	const bool expected = vector == DATA_ABORT && pc == (uintptr_t)try_read;

	console_end_line();
	if (depth++) {
		/* The formatting or the ledger may be what faults. */
		console_write("earlymem: panic: a fault while reporting a fault\n");
		power_off();
	}
	earlymem_log("%s%s at pc %s", expected ? "" : "earlymem: panic: ", names[vector],
		     ADDR_TEXT(pc));
	if (vector == DATA_ABORT)
		log_address(read_cp15(DFSR) & DFSR_WRITE ? "writing" : "reading", read_cp15(DFAR));
	if (vector == PREFETCH_ABORT)
		log_address("fetching", read_cp15(IFAR));
	earlymem_log("\n");
	if (!expected)
		power_off();
	depth--;
	return (uintptr_t)try_read_failed;
}
