"""gdb commands for the earlymem image: memblock, bootmem, zones, page PFN."""

import itertools
import re
import urllib.parse
from pathlib import Path
from typing import Callable, Iterator, NamedTuple

import gdb

PAGE_SIZE = 4096
LOW_ADDRESS = 0x100000  # of earlymem-low.elf
# From mm/mmzone.h; only the unoptimised image tells gdb its macros.
PG_RESERVED, PG_BUDDY = 1, 2
ORDER_SHIFT, ZONE_SHIFT, MIGRATE_SHIFT = 4, 8, 16
PAGEBLOCK_ORDER = 10
MIGRATE_TYPES = ["unmovable", "reclaimable", "movable"]
REGION_FLAGS = {1: "hotplug", 2: "mirror", 4: "no-map"}


class Claim(NamedTuple):
    base: int
    end: int
    owner: str


def variable(name: str) -> gdb.Value:
    """A global, even where a local variable hides it."""
    if not gdb.selected_inferior().pid:
        raise gdb.GdbError("earlymem is not running; see `make debug`")
    if not gdb.lookup_global_symbol("memblock").value()["memory"]["max"]:
        raise gdb.GdbError("the image has yet to move to its link address; "
                           "try `break setup_arch`, then `continue`")
    return gdb.lookup_global_symbol(name).value()


def read(address: gdb.Value, size: int) -> bytes:
    return bytes(gdb.selected_inferior().read_memory(int(address), size))


def items(array: gdb.Value) -> Iterator[gdb.Value]:
    return (array[i] for i in range(array.type.range()[1] + 1))


def text(pointer: gdb.Value) -> str:
    """A name from a tree, with what is not printable escaped."""
    raw = pointer.string("latin-1").encode("latin-1")
    return "".join(c if c.isprintable() else ascii(c)[1:-1]
                   for c in raw.decode(errors="backslashreplace"))


def span(base: int, end: int) -> str:
    return f"[{base:#010x}-{end - 1:#010x}]"


def read_claims() -> list[Claim]:
    ledger, claims = variable("claims_ledger"), []
    for i in range(int(ledger["cnt"])):
        entry = ledger["entries"][i]
        name, parent = text(entry["owner"]["name"]), entry["owner"]["parent"]
        if int(parent):
            name = "/" + "/".join(filter(None, [text(parent), name]))
        base = int(entry["base"])
        claims.append(Claim(base, base + int(entry["size"]), name))
    return sorted(claims)


def owners(claims: list[Claim], base: int, end: int) -> str:
    return ", ".join(dict.fromkeys(
        c.owner for c in claims if c.base < end and base < c.end))


def show_memblock(argument: str) -> None:
    """List memblock's regions and their owners.
Usage: memblock [memory|reserved|physmem]"""
    names = ["memory", "reserved", "physmem"]
    if argument and argument not in names:
        raise gdb.GdbError("usage: memblock [memory|reserved|physmem]")
    claims = read_claims()
    for name in [argument] if argument else names:
        regions = variable("memblock")[name]
        count = int(regions["cnt"]) if int(regions["total_size"]) else 0
        print(f"{name}: {count} of {int(regions['max'])} entries, "
              f"{int(regions['total_size']):#x} bytes")
        for region in (regions["regions"][i] for i in range(count)):
            base, size = int(region["base"]), int(region["size"])
            notes = [flag for bit, flag in REGION_FLAGS.items()
                     if int(region["flags"]) & bit]
            if name == "reserved" or "no-map" in notes:
                notes.append(owners(claims, base, base + size) or "(no owner)")
            print(f"  {span(base, base + size)} {size:#010x}", *notes)


def bootmem_nodes() -> Iterator[gdb.Value]:
    head, kind = variable("bdata_list"), gdb.lookup_type("bootmem_data_t")
    link = head["next"]
    while link != head.address:
        address = int(link) - kind.strip_typedefs()["list"].bitpos // 8
        yield gdb.Value(address).cast(kind.pointer())
        link = link["next"]


def show_bootmem(argument: str) -> None:
    """Show bootmem's bitmaps as runs of free and taken pages."""
    nodes = list(bootmem_nodes())
    if str(variable("earlymem_phase")) == "PHASE_BUDDY" or not nodes:
        print("the bitmap", "has been handed over" if nodes else
              "is not built yet")
        return
    claims = read_claims()
    for node in nodes:
        pfn, end = int(node["node_min_pfn"]), int(node["node_low_pfn"])
        bitmap = read(node["node_bootmem_map"], (end - pfn + 7) // 8)
        bits = "".join(f"{byte:08b}"[::-1] for byte in bitmap)[:end - pfn]
        print(f"node {int(node['nid'])}: pfn [{pfn:#x}, {end:#x}), "
              f"{bits.count('0')} free, hint_idx {int(node['hint_idx']):#x}, "
              f"last_end_off {int(node['last_end_off']):#x}")
        for bit, run in itertools.groupby(bits):
            pages = len(list(run))
            base, pfn = pfn * PAGE_SIZE, pfn + pages
            state = "free" if bit == "0" else (
                "taken " + owners(claims, base, pfn * PAGE_SIZE)).strip()
            print(f"  {span(base, pfn * PAGE_SIZE)} {pages:6} pages {state}")


def nodes_in_use() -> list[gdb.Value]:
    return [node for node in items(variable("earlymem_nodes")) if int(node)]


def show_zones(argument: str) -> None:
    """Show each zone's figures and its free blocks by order."""
    zones = [zone for node in nodes_in_use()
             for zone in items(node["node_zones"]) if zone["spanned_pages"]]
    if not zones:
        print("there are no zones yet")
    for zone in zones:
        start = int(zone["zone_start_pfn"])
        figures = [f"{name} {int(zone[name + '_pages'])}" for name in
                   ("spanned", "hole", "memmap", "present", "free")]
        print(f"{text(zone['name'])}: pfn [{start:#x}, "
              f"{start + int(zone['spanned_pages']):#x})", ", ".join(figures))
        print("  free blocks by order:",
              *(int(area["nr_free"]) for area in items(zone["free_area"])))


def page_state(flags_of: Callable[[int], int], pfn: int) -> str:
    if flags_of(pfn) & PG_RESERVED:
        return "Reserved"
    for order in range(PAGEBLOCK_ORDER + 1):
        head = pfn >> order << order
        flags = flags_of(head)
        if flags & PG_BUDDY and flags >> ORDER_SHIFT & 15 >= order:
            return (f"free, in the block of order {flags >> ORDER_SHIFT & 15} "
                    f"at pfn {head:#x}")
    return "allocated"


def mem_maps() -> Iterator[tuple[gdb.Value, int, int, gdb.Value]]:
    """Each piece of mem_map: its node, first frame, length and array."""
    for node in nodes_in_use():
        for i in range(int(node["nr_sections"]) * bool(node["sections"])):
            piece = node["sections"][i]
            yield (node, int(piece["start_pfn"]), int(piece["pages"]),
                   piece["map"])
        yield (node, int(node["map_start_pfn"]), int(node["map_pages"]),
               node["map"])


def show_page(argument: str) -> None:
    """Show the struct page of a frame, and the frame's owners.
Usage: page PFN"""
    if not argument:
        raise gdb.GdbError("usage: page PFN")
    pfn = int(gdb.parse_and_eval(argument))
    for node, first, length, pages in mem_maps():
        if 0 <= pfn - first < length:
            break
    else:
        raise gdb.GdbError(f"no mem_map covers pfn {pfn:#x}")

    def flags_of(frame: int) -> int:
        return int(pages[frame - first]["flags"])

    page, base = pages[pfn - first], pfn * PAGE_SIZE
    zone = node["node_zones"][flags_of(pfn) >> ZONE_SHIFT & 15]
    block = flags_of(pfn >> PAGEBLOCK_ORDER << PAGEBLOCK_ORDER)
    print(f"pfn {pfn:#x} {span(base, base + PAGE_SIZE)}:",
          page_state(flags_of, pfn))
    print(f"  node {int(node['node_id'])}, zone {text(zone['name'])}, "
          f"count {int(page['_count'])}, "
          f"{MIGRATE_TYPES[block >> MIGRATE_SHIFT & 15]} pageblock")
    print("  owner:", owners(read_claims(), base, base + PAGE_SIZE) or "none")


def follow_image(argument: str) -> None:
    """Load the symbols of the running image, moved to where it will run.
Usage: follow-image [ADDRESS]
The QEMU that `make debug` started knows the image, and the address."""
    name = ""
    if gdb.selected_inferior().pid:
        name = gdb.execute("monitor info name", to_string=True)
    address = argument or "".join(re.findall(r"earlymem@(0x[0-9a-f]+)", name))
    loaded = Path(gdb.current_progspace().filename)
    folder = re.search(r"^earlymem\S* from (\S+)", name)
    image = (Path(urllib.parse.unquote(folder[1])) if folder
             else loaded.parent) / "earlymem.elf"
    options = ""
    if address:
        image = image.with_name("earlymem-low.elf")
        options = f"-o {int(gdb.parse_and_eval(address)) - LOW_ADDRESS:#x}"
    if address or image != loaded.resolve():
        path = re.sub(r"([^\w/.-])", r"\\\1", str(image))
        if not address:
            gdb.execute(f"exec-file {path}")
        gdb.execute(f"with confirm off -- symbol-file {options} {path}",
                    to_string=True)


class Command(gdb.Command):  # type: ignore[misc]
    def __init__(self, name: str, show: Callable[[str], None]) -> None:
        self.__doc__, self.show = show.__doc__, show
        super().__init__(name, gdb.COMMAND_DATA)

    def invoke(self, argument: str, from_tty: bool) -> None:
        try:
            self.show(argument.strip())
        except gdb.error as error:
            raise gdb.GdbError(str(error)) from None


Command("memblock", show_memblock)
Command("bootmem", show_bootmem)
Command("zones", show_zones)
Command("page", show_page)
Command("follow-image", follow_image)
# So that these are known everywhere, in startup.S too.
gdb.execute(f"macro define PAGE_SIZE {PAGE_SIZE}UL")
gdb.execute(f"macro define PAGE_SHIFT {PAGE_SIZE.bit_length() - 1}")
