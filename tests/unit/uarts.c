/* The UART drivers on registers in memory. Offsets and bits are from the devices' manuals. */
#include <drivers/serial/serial.h>
#include <tests/unit/unit.h>

static uint32_t registers[64];

#define AT(offset) registers[(offset) / 4]

/* A register and its value. All others are 0. */
struct state {
	unsigned int offset;
	uint32_t value;
};

static const struct {
	const struct uart_driver *driver;
	unsigned int out, in;
	struct state has_room, full, has_input, empty, idle, sending;
} kinds[] = {
	{ &pl011_driver,
	  0,
	  0,
	  { 0x18, 0 },
	  { 0x18, 0x20 },
	  { 0x18, 0 },
	  { 0x18, 0x10 },
	  { 0x18, 0 },
	  { 0x18, 8 } },
	{ &ns16550_driver,
	  0,
	  0,
	  { 0x14, 0x20 },
	  { 0x14, 0 },
	  { 0x14, 1 },
	  { 0x14, 0 },
	  { 0x14, 0x40 },
	  { 0x14, 0x20 } },
	{ &imx_driver,
	  0x40,
	  0,
	  { 0xb4, 0 },
	  { 0xb4, 0x10 },
	  { 0x98, 1 },
	  { 0x98, 0 },
	  { 0x98, 8 },
	  { 0x98, 0 } },
	{ &exynos_driver,
	  0x20,
	  0x24,
	  { 0x10, 2 },
	  { 0x10, 0 },
	  { 0x10, 1 },
	  { 0x10, 0 },
	  { 0x10, 4 },
	  { 0x10, 2 } },
	{ &cadence_driver,
	  0x30,
	  0x30,
	  { 0x2c, 0 },
	  { 0x2c, 0x10 },
	  { 0x2c, 0 },
	  { 0x2c, 2 },
	  { 0x2c, 8 },
	  { 0x2c, 0x808 } },
};

static const struct uart *in_state(struct state state)
{
	static struct uart uart = { .clock = 24000000, .shift = 2, .width = 4 };

	memset(registers, 0, sizeof(registers));
	AT(state.offset) = state.value;
	uart.base = (uintptr_t)registers;
	return &uart;
}

TEST(each_uart_heeds_its_status)
{
	for (size_t i = 0; i < ARRAY_SIZE(kinds); i++) {
		const struct uart_driver *const driver = kinds[i].driver;
		const struct uart *uart;

		assert_true(driver->try_putc(in_state(kinds[i].has_room), 'a'));
		assert_int_equal(AT(kinds[i].out), 'a');
		assert_false(driver->try_putc(in_state(kinds[i].full), 'a'));
		assert_int_equal(AT(kinds[i].out), 0);
		assert_true(driver->is_idle(in_state(kinds[i].idle)));
		assert_false(driver->is_idle(in_state(kinds[i].sending)));
		assert_int_equal(driver->try_getc(in_state(kinds[i].empty)), -1);
		uart = in_state(kinds[i].has_input);
		AT(kinds[i].in) = 0x8000 | 'b';
		assert_int_equal(driver->try_getc(uart), 'b');
	}
}

TEST(a_16550_has_registers_of_one_two_or_four_bytes)
{
	for (uint8_t shift = 0; shift <= 2; shift++) {
		const struct uart uart = { UART_16550, (uintptr_t)registers, 0, shift, 1 << shift };
		unsigned char *const bytes = memset(registers, 0xff, sizeof(registers));

		bytes[5 << shift] = 0x20;
		assert_int_equal(ns16550_driver.try_getc(&uart), -1);
		assert_true(ns16550_driver.try_putc(&uart, 'a'));
		for (int i = 0; i < 5; i++)
			assert_int_equal(bytes[i], !i ? 'a' : i < uart.width ? 0 : 0xff);
	}
}

TEST(a_uart_is_turned_on_and_keeps_the_loaders_settings)
{
	/* 24 MHz / (16 * 115200) is 13 and 1/64. */
	pl011_driver.init(in_state((struct state){ 0x38, 0x7ff }));
	assert_true(AT(0x24) == 13 && AT(0x28) == 1 && AT(0x2c) == 0x60);
	assert_true(AT(0x30) == 0x301 && AT(0x38) == 0);
	pl011_driver.init(in_state((struct state){ 0x24, 7 }));
	assert_true(AT(0x24) == 7 && AT(0x2c) == 0);
	pl011_driver.init(in_state((struct state){ 0x30, 1 }));
	assert_true(AT(0x24) == 0 && AT(0x2c) == 0);

	imx_driver.init(in_state((struct state){ 0x84, 0x4020 }));
	assert_true(AT(0x80) == 1 && AT(0x84) == 0x4027);
	exynos_driver.init(in_state((struct state){ 4, 0x3ca }));
	assert_int_equal(AT(4), 0x3c5);
	cadence_driver.init(in_state((struct state){ 0, 0x128 }));
	assert_int_equal(AT(0), 0x114);
}

TEST(each_uart_keeps_its_fifos_and_its_rate)
{
	struct uart no_clock = *in_state((struct state){ 0x2c, 0x1e });

	no_clock.clock = 0;
	AT(0x28) = 9;
	pl011_driver.init(&no_clock);
	assert_true(AT(0x2c) == 0x70 && AT(0x28) == 9);

	/* With its FIFOs on, an Exynos counts its input in another register. */
	for (uint32_t count = 0; count <= 0x100; count += 0x80) {
		const struct uart *const uart = in_state((struct state){ 8, 1 });

		AT(0x10) = !count;
		AT(0x18) = count | 0x10000;
		assert_int_equal(exynos_driver.try_getc(uart), count ? 0 : -1);
	}
}

TEST(the_console_ends_only_a_line_that_has_begun)
{
	struct uart uart = *in_state((struct state){ 0x18, 0x10 });

	uart.kind = UART_SBSA;
	console_use(uart);
	console_write("a");
	console_end_line();
	assert_int_equal(AT(0), '\n');
	AT(0) = 0;
	console_end_line();
	assert_int_equal(AT(0), 0);
}

TEST(the_console_gives_up_a_uart_that_is_stuck)
{
	struct uart uart = *in_state((struct state){ 0x18, 0x38 });

	uart.kind = UART_SBSA;
	console_use(uart);
	console_flush();
	assert_int_equal(console_uart()->kind, UART_SBSA);
	console_write("\nmore");
	assert_int_equal(console_uart()->kind, UART_NONE);
	assert_int_equal(console_getc(), '\4');
	console_flush();
	assert_int_equal(AT(0), 0);
}
