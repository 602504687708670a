"""Labs 1 and 2. The model of a list is a string, with a character a cell."""

import itertools
import random
from typing import Iterator, NamedTuple, Optional

from labs.grader.cases import PAGE, Replay, Scale, Span, Test, draw, strings

ENOMEM = 2**32 - 12
NO_NODE = 16
# The flags and node of each character: `reserved` has only #, and `memory`
# has plain RAM, no-map RAM and RAM of node 1.
KINDS = {"#": (0, NO_NODE), "=": (0, NO_NODE), "N": (4, NO_NODE), "1": (0, 1)}
ROOMY = 32

# Below the image, and above the RAM of MEM=64M: the monitor has both to spare.
RESERVED, MEMORY = Scale(0x60000000, PAGE), Scale(0x70000000, PAGE)
# Single bytes; address 0; the sign bit and huge sizes; the last address.
ODD_SCALES = [Scale(0x60000000, 1), Scale(0, PAGE), Scale(0, 1 << 28),
              Scale(2**32 - 1 - 21, 1)]
MONITOR = "MEM=64M APPEND=test_regions=off"


def list_numbers(spans: list[Span], room: int) -> list[int]:
    return [len(spans) + room, len(spans)] + [
        number for span in spans
        for number in (span.base, span.size, *KINDS[span.symbol])]


def answered_list(answer: list[int], plain: str) -> list[Span]:
    symbols = {kind: symbol for symbol, kind in KINDS.items()}
    symbols[KINDS[plain]] = plain
    return [Span(answer[at], answer[at] + answer[at + 1],
                 symbols.get((answer[at + 2], answer[at + 3]), "?"))
            for at in range(2, len(answer), 4)]


def first_difference(expected: list[Span], actual: list[Span]) -> str:
    """Of two lists that are both sorted and disjoint."""
    def symbol_at(spans: list[Span], address: int) -> str:
        return next((s.symbol for s in spans if s.base <= address < s.end), "")

    edges = sorted({edge for span in expected + actual
                    for edge in (span.base, span.end)})
    for base, end in zip(edges, edges[1:]):
        wanted, found = symbol_at(expected, base), symbol_at(actual, base)
        if wanted and not found:
            return f"{Span(base, end)} is missing from the list"
        if found and not wanted:
            return f"{Span(base, end)} is in the list, and should not be"
        if found != wanted:
            return f"{Span(base, end)} has the wrong flags or node"
    return ""


def list_fault(expected: list[Span], actual: list[Span]) -> str:
    """The promise that a wrong list has broken."""
    pairs = list(zip(actual, actual[1:]))
    for span in actual:
        if not span.size:
            return f"not minimal: the region at {span.base:#x} has size 0"
        if span.end >= 2**32:
            return (f"the region at {span.base:#x} has the size {span.size:#x}"
                    "; did a subtraction wrap below 0?")
    for low, high in pairs:
        if high.base < low.base:
            return f"not sorted: {low} stands before {high}"
    for low, high in pairs:
        if low.meets(high):
            return f"not disjoint: {low} overlaps {high}"
    return first_difference(expected, actual) or next(
        f"not minimal: {low} and {high} touch, and should be merged"
        for low, high in pairs
        if low.end == high.base and low.symbol == high.symbol)


def set_up(spans: list[Span]) -> list[tuple[str, str, Span]]:
    """How a list comes about: each call, and the monitor's command for it."""
    calls = {"#": [("memblock_reserve", "reserve")],
             "=": [("memblock_add", "add")],
             "N": [("memblock_add", "add"), ("memblock_mark_nomap", "nomap")],
             "1": [("memblock_add_node", "")]}
    return [(*names, span) for span in spans for names in calls[span.symbol]]


def call_texts(steps: list[tuple[str, str, Span]]) -> list[str]:
    texts = []
    for call, _, span in steps:
        more = ""
        if call == "memblock_add_node":
            more = (", 1, MEMBLOCK_NONE" if span.symbol == "1"
                    else ", MAX_NUMNODES, MEMBLOCK_NOMAP")
        texts.append(f"{call}({span.base:#x}, {span.size:#x}{more})")
    return texts


def monitor_lines(steps: list[tuple[str, str, Span]]) -> list[str]:
    return [f"{command} {span.base:#x} {span.size:#x}"
            for _, command, span in steps]


class Edit(NamedTuple):
    """Add the cells [first, stop) as `symbol`; or remove them, for a dot."""
    cells: str
    first: int
    stop: int
    symbol: str
    scale: Scale = RESERVED
    room: int = ROOMY  # spare entries

    @property
    def inside(self) -> str:
        return self.cells[self.first:self.stop]

    @property
    def plain(self) -> str:
        return "=" if self.scale == MEMORY else "#"

    def span(self) -> Span:
        return self.scale.span(self.first, self.stop, self.symbol)

    def before(self) -> list[Span]:
        return self.scale.runs(self.cells)

    def after(self) -> list[Span]:
        inside = ("." * len(self.inside) if self.symbol == "."
                  else self.inside.replace(".", self.symbol))
        return self.scale.runs(
            self.cells[:self.first] + inside + self.cells[self.stop:])

    def overlapped(self) -> int:
        return len(self.scale.runs(self.inside))

    def cuts(self) -> int:
        """How many of the range's two edges lie inside a region."""
        return sum(0 < edge < len(self.cells)
                   and self.cells[edge - 1] == self.cells[edge] != "."
                   for edge in (self.first, self.stop))

    def room_needed(self) -> int:
        """With less than this, the contract lets the call fail."""
        if self.symbol == ".":
            return 2
        return max(1, sum(symbol == "." for symbol, _
                          in itertools.groupby(self.inside)))

    def steps(self) -> list[tuple[str, str, Span]]:
        last = {"#": ("memblock_reserve", "reserve"),
                "=": ("memblock_add", "add"),
                ".": ("memblock_phys_free", "free") if self.plain == "#"
                else ("memblock_remove", "remove")}
        return set_up(self.before()) + [
            (*last.get(self.symbol, ("memblock_add_node", "")), self.span())]

    def effort(self) -> tuple[int, ...]:
        return (len(self.before()), self.symbol in "N1", self.cells.count("N"),
                self.first == 0, self.stop - self.first)

    def numbers(self) -> list[int]:
        return [0, *list_numbers(self.before(), self.room), self.span().base,
                self.span().size, *KINDS.get(self.symbol, ())]

    def fault(self, answer: list[int]) -> Optional[str]:
        result, total = answer[:2]
        actual = answered_list(answer, self.plain)
        expected = self.before() if result else self.after()
        if result not in (0, ENOMEM):
            return (f"the result is {(result ^ 2**31) - 2**31}, which is "
                    "neither 0 nor -ENOMEM")
        if result and self.room >= self.room_needed():
            return ("the result is -ENOMEM, but the array has room: "
                    f"{self.room} of its entries are spare")
        if result and actual != expected:
            return ("the call failed, and yet it changed the list; check for "
                    "room before the first change")
        if len(expected) > len(self.before()) + self.room:
            return "the result is 0, but the array has no room for the change"
        if actual != expected:
            return list_fault(expected, actual)
        if total != sum(span.size for span in actual):
            return (f"total_size is {total:#x}, but the regions add up to "
                    f"{sum(span.size for span in actual):#x}")
        return None

    def calls(self) -> list[str]:
        *earlier, last = call_texts(self.steps())
        if self.room < ROOMY:
            last += f"    with max = {len(self.before()) + self.room}"
        return earlier + [last]

    def picture(self, answer: Optional[list[int]]) -> list[str]:
        fits = len(self.after()) <= len(self.before()) + self.room
        may_fail = self.room < self.room_needed()
        rows = {"before": self.before(),
                "range": [self.span()._replace(symbol=" ")],
                "expected": self.before() if not fits or (
                    may_fail and answer and answer[0]) else self.after()}
        if answer:
            rows["actual"] = answered_list(answer, self.plain)
        first = max(self.first - 8, 0) * (len(self.cells) > 32)
        view = self.scale.span(first, min(len(self.cells), first + 32))
        return draw(view, self.scale.cell, rows)

    def replay(self) -> Optional[Replay]:
        steps = self.steps()
        if self.room < ROOMY or not all(command for _, command, _ in steps):
            return None
        return Replay(MONITOR, monitor_lines(steps))


def ranges(cells: str) -> Iterator[tuple[int, int]]:
    return itertools.combinations(range(len(cells) + 1), 2)


def edits(symbol: str, most: int = 4, scale: Scale = RESERVED) -> list[Edit]:
    """Every way in which a range can lie among up to `most` regions."""
    return [Edit(cells, first, stop, symbol, scale)
            for cells in ("..." + "###..." * count
                          for count in range(most + 1))
            for first, stop in ranges(cells)]


def edits_with_flags(symbols: str) -> Iterator[Edit]:
    for kinds in strings(".=N", 3) + ["1=1", "=1.", "1.1"]:
        cells = "." + "".join(2 * kind for kind in kinds) + "."
        for symbol in symbols:
            if symbol in "=." or "." in kinds[1:]:
                yield from (Edit(cells, first, stop, symbol, MEMORY)
                            for first, stop in ranges(cells))


def edits_in_full_arrays(symbol: str) -> list[Edit]:
    return [edit._replace(room=room) for edit in edits(symbol, 2)
            for room in range(edit.room_needed() + 1) if room or edit.before()]


def odd_edits(symbol: str) -> list[Edit]:
    long_list = ".###" * 200 + ".."
    return [edit for scale in ODD_SCALES for edit in edits(symbol, 2, scale)
            ] + [Edit("...###" * 3 + "...", 8, 21, symbol, ODD_SCALES[-1])] + [
        Edit(long_list, first, stop, symbol, room=256) for first, stop in
        [(0, 1), (400, 401), (402, 403), (2, 798), (801, 802), (0, 802)]]


def reserve_tests() -> list[Test]:
    adds = edits("#")
    apart = [add for add in adds if len(add.after()) > len(add.before())]
    return [
        Test("a range that meets no region", 4, apart),
        Test("a range that touches regions", 4, [
            add for add in adds if not add.overlapped() and add not in apart]),
        Test("a range that overlaps one region", 4,
             [add for add in adds if add.overlapped() == 1]),
        Test("a range that overlaps several regions", 4,
             [add for add in adds if add.overlapped() > 1]),
        Test("flags and nodes", 3, edits_with_flags("=N1")),
        Test("a full array", 3, edits_in_full_arrays("#")),
        Test("odd addresses and long lists", 3, odd_edits("#"))]


class Search(NamedTuple):
    """Find `size` cells, at a multiple of `align` cells, in [low, high)."""
    cells: str
    low: int
    high: int
    size: int
    align: int
    scale: Scale = RESERVED

    def request(self) -> list[int]:
        bounds, cell = self.scale.span(self.low, self.high), self.scale.cell
        return [bounds.base, bounds.end, self.size * cell, self.align * cell]

    def expected(self) -> int:
        return max((self.scale.span(first, first).base
                    for first in range(self.low, self.high - self.size + 1)
                    if first % self.align == 0
                    and "#" not in self.cells[first:first + self.size]),
                   default=0)

    def effort(self) -> tuple[int, ...]:
        return (len(self.scale.runs(self.cells)), self.low, self.align,
                -self.high, self.size)

    def numbers(self) -> list[int]:
        return [1, *list_numbers(self.scale.runs(self.cells), ROOMY),
                *self.request()]

    def fault(self, answer: list[int]) -> Optional[str]:
        low, high, size, align = self.request()
        block, reserved = Span(answer[0], answer[0] + size), self.scale.runs(
            self.cells)
        if answered_list(answer, "#") != reserved:
            return "the search changed the list"
        if block.base == self.expected():
            return None
        if not block.base:
            return f"the result is 0, but a block fits at {self.expected():#x}"
        if block.base % align:
            return f"the block at {block.base:#x} is not aligned to {align:#x}"
        if block.base < low or block.end > high:
            return (f"the block {block} is outside [low, high), which is "
                    f"{Span(low, high)}"
                    + "; did a subtraction wrap?" * (block.end >= 2**32))
        for region in filter(block.meets, reserved):
            return f"the block {block} overlaps the reserved region {region}"
        return (f"the block at {block.base:#x} is not the highest: one fits "
                f"at {self.expected():#x}")

    def calls(self) -> list[str]:
        low, high, size, align = self.request()
        return call_texts(set_up(self.scale.runs(self.cells))) + [
            f"memblock_phys_alloc_range({size:#x}, {align:#x}, {low:#x}, "
            f"{high:#x})    size, align, low, high"]

    def picture(self, answer: Optional[list[int]]) -> list[str]:
        low, high, size, _ = self.request()
        rows = {"reserved": self.scale.runs(self.cells),
                "bounds": [Span(low, high, " ")]}
        for name, base in zip(("expected", "actual"),
                              [self.expected()] + (answer or [])[:1]):
            rows[name] = [Span(base, base + size, "B")] if base else []
        return draw(self.scale.span(0, len(self.cells)), self.scale.cell, rows)

    def replay(self) -> Optional[Replay]:
        low, high, size, align = self.request()
        if self.scale != RESERVED:
            return None
        below = low - RESERVED.origin
        return Replay(MONITOR, [
            *monitor_lines(set_up(self.scale.runs(self.cells))),
            *[f"remove {RESERVED.origin:#x} {below:#x}"] * (below > 0),
            f"limit {high:#x}", f"alloc {size:#x} {align:#x}"])


def random_searches(scale: Scale, count: int) -> Iterator[Search]:
    """Any bounds, which may also lie inside a region."""
    choose = random.Random(scale.origin)
    for _ in range(count):
        cells = "".join(choose.choices("...#", k=12))
        low, high = sorted(choose.sample(range(scale.origin == 0, 13), 2))
        yield Search(cells, low, high, choose.choice([1, 1, 2, 2, 3, 5, 14]),
                     choose.choice([1, 1, 2, 4, 8]), scale)


def allocate_tests() -> list[Test]:
    cuts = edits(".")
    holes = [cut for cut in cuts if cut.cuts() == 2 and cut.overlapped() == 1]
    return [
        Test("removing whole regions", 3,
             [cut for cut in cuts if not cut.cuts()]),
        Test("removing an end of a region", 3,
             [cut for cut in cuts if cut.cuts() and cut not in holes]),
        Test("removing the middle of a region", 3, holes),
        Test("flags, a full array, odd addresses", 3, [
            *edits_with_flags("."), *edits_in_full_arrays("."),
            *odd_edits(".")]),
        Test("finding a place in empty RAM", 3, [
            Search("." * 8, 0, high, size, align) for high in (7, 8)
            for size in range(1, 8) for align in (1, 2, 4, 8)]),
        Test("finding a gap between regions", 4, [
            Search(cells, 0, 7, size, align) for cells in strings(".#", 7)
            for size in (1, 2, 3) for align in (1, 2, 4)]),
        Test("staying between low and high", 3,
             random_searches(RESERVED, 800)),
        Test("the ends of the address space", 3, [
            search for scale in (Scale(0, PAGE), Scale(0, 1 << 28),
                                 Scale(2**32 - 16, 1))
            for search in random_searches(scale, 300)])]
