/* The image's window in RAM; linker.ld draws it. Assembly includes this too. */
#ifndef BOOT_LAYOUT_H
#define BOOT_LAYOUT_H

#define WINDOW_START 0x60300000
#define WINDOW_SIZE 0x100000
#define SLOT_SIZE 0x20000 /* holds one copy of the loaded file */
#define PARKING_SIZE 0x40000
#define PARKING_START (WINDOW_START + WINDOW_SIZE - PARKING_SIZE)

#endif
