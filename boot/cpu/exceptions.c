/*
 * Reporting an exception: its kind, the instruction, and who owns the address that it touched.
 * The image uses no interrupts, so every exception that gets here ends the boot.
 */
#include <boot/cpu/early.h>
#include <boot/cpu/registers.h>
#include <drivers/power/power.h>

#define PSR_THUMB (1U << 5)
/* The data fault status register says why an access aborted. */
#define DFSR_STATUS 0x40f
#define DFSR_ASYNCHRONOUS 0x406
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

static const char *const names[] = {
	"reset",      "undefined instruction", "supervisor call", "prefetch abort",
	"data abort", "unused vector",	       "interrupt",	  "fast interrupt",
};

/* The CPU leaves lr a fixed distance past the faulting instruction; each vector has its own. */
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

void log_failed_read(uintptr_t address)
{
	earlymem_log("%s at pc %s", names[DATA_ABORT], ADDR_TEXT((uintptr_t)try_read));
	log_address("reading", address);
	earlymem_log("\n");
}

/* Called by vectors.S. */
_Noreturn void handle_exception(enum vector vector, uint32_t lr, uint32_t spsr)
{
	static EARLY_DATA volatile int depth;
	const uint32_t status = read_cp15(DFSR);

	/*
	 * The report can fault too. After a second fault, print a fixed text, which needs neither
	 * formatting nor the ledger. After a third, the console is at fault, so only power off.
	 */
	if (depth++) {
		if (depth == 2) {
			console_write("\nearlymem: panic: a fault while reporting a fault\n");
			power_off();
		}
		power_down();
	}
	console_end_line();
	earlymem_log("earlymem: panic: %s at pc %s", names[vector],
		     ADDR_TEXT(faulting_pc(vector, lr, spsr)));
	/* An asynchronous abort arrives after its instruction, and the CPU keeps no address. */
	if (vector == DATA_ABORT && (status & DFSR_STATUS) == DFSR_ASYNCHRONOUS)
		earlymem_log(", from an earlier access");
	else if (vector == DATA_ABORT)
		log_address(status & DFSR_WRITE ? "writing" : "reading", read_cp15(DFAR));
	if (vector == PREFETCH_ABORT)
		log_address("fetching", read_cp15(IFAR));
	earlymem_log("\n");
	power_off();
}
