"""Lab 4. The model knows which pages are free, and works out the blocks."""

from typing import Iterable, NamedTuple, Optional

from labs.grader.cases import PAGE, Replay, Span, Test, draw, strings

FIRST_PFN = 0x63000
TOP_ORDER = 10
NO_BLOCK = 2**32 - 1


class Block(NamedTuple):
    pfn: int
    order: int

    def span(self) -> Span:
        return Span(self.pfn * PAGE, (self.pfn + (1 << self.order)) * PAGE,
                    f"{self.order:x}")

    def pages(self) -> set[int]:
        return set(range(self.pfn, self.pfn + (1 << self.order)))

    def __str__(self) -> str:
        return f"the block of order {self.order} at pfn {self.pfn:#x}"


def pages_of(blocks: Iterable[Block]) -> set[int]:
    return {pfn for block in blocks for pfn in block.pages()}


def largest_blocks(free: set[int]) -> list[Block]:
    """The one way to hold these pages in as few blocks as possible."""
    blocks, done = [], 0
    for pfn in sorted(free):
        if pfn >= done:
            blocks.append(next(
                Block(pfn, order) for order in range(TOP_ORDER, -1, -1)
                if pfn % (1 << order) == 0 and pfn + (1 << order) - 1 in free
                and Block(pfn, order).pages() <= free))
            done = pfn + (1 << blocks[-1].order)
    return blocks


def answered_blocks(answer: list[int]) -> list[Block]:
    return sorted(map(Block, answer[1::2], answer[2::2]))


def blocks_fault(free: set[int], actual: list[Block]) -> Optional[str]:
    for low, high in zip(actual, actual[1:]):
        if low.span().meets(high.span()):
            return (f"{low} and {high} are both on a list, so pages are free "
                    "twice; a block that is joined or split leaves its list")
    if extra := pages_of(actual) - free:
        return f"pfn {min(extra):#x} is in use, but it is in a free block"
    if lost := free - pages_of(actual):
        return f"pfn {min(lost):#x} is lost: it is free, but on no list"
    for low, high in zip(actual, actual[1:]):
        if (low.order == high.order < TOP_ORDER
                and low.pfn >> low.order + 1 == high.pfn >> low.order + 1):
            return (f"{low} and its buddy at pfn {high.pfn:#x} are both free, "
                    "and should be one block")
    return None


class Call(NamedTuple):
    """Free the block at `pfn`; or without one, allocate."""
    free: list[Block]
    order: int
    pfn: Optional[int] = None

    def smallest(self) -> list[Block]:
        """The blocks that an allocation may come from."""
        orders = [block.order for block in self.free
                  if block.order >= self.order]
        return [block for block in self.free
                if orders and block.order == min(orders)]

    def misplaced(self, pfn: int) -> Optional[str]:
        if pfn == NO_BLOCK:
            return next((f"the result is NO_BLOCK, but {block} is free"
                         for block in self.smallest()), None)
        block = Block(pfn, self.order)
        if pfn % (1 << self.order):
            return f"the result, {block}, is not aligned to its size"
        if not block.pages() <= pages_of(self.free):
            return f"the result, {block}, was not free"
        if not block.pages() <= pages_of(self.smallest()):
            return (f"a larger block was split, but {self.smallest()[0]} is "
                    "the smallest that will do")
        return None

    def free_after(self, answer: Optional[list[int]]) -> set[int]:
        """Any part of a smallest block is a right answer."""
        free = pages_of(self.free)
        if self.pfn is not None:
            return free | Block(self.pfn, self.order).pages()
        if not self.smallest():
            return free
        if answer and not self.misplaced(answer[0]):
            return free - Block(answer[0], self.order).pages()
        return free - Block(self.smallest()[0].pfn, self.order).pages()

    def joins(self) -> int:
        return len(self.free) + 1 - len(largest_blocks(self.free_after(None)))

    def effort(self) -> tuple[int, ...]:
        return (len(self.free), self.order, len(pages_of(self.free)))

    def numbers(self) -> list[int]:
        return [self.pfn is None, self.pfn or 0, self.order, len(self.free),
                *(number for block in self.free for number in block)]

    def fault(self, answer: list[int]) -> Optional[str]:
        if self.pfn is None and (fault := self.misplaced(answer[0])):
            return fault
        return blocks_fault(self.free_after(answer), answered_blocks(answer))

    def freed(self) -> list[Block]:
        return self.free + ([] if self.pfn is None
                            else [Block(self.pfn, self.order)])

    def calls(self) -> list[str]:
        return [f"__free_pages(pfn_to_page({pfn:#x}), {order})"
                for pfn, order in self.freed()] + [
            f"alloc_pages(__GFP_MOVABLE, {self.order})"] * (self.pfn is None)

    def picture(self, answer: Optional[list[int]]) -> list[str]:
        rows = {"free": self.free}
        if self.pfn is not None:
            rows["to free"] = self.freed()[-1:]
        elif answer and answer[0] != NO_BLOCK:
            rows["result"] = [Block(answer[0], self.order)]
        rows["expected"] = largest_blocks(self.free_after(answer))
        if answer:
            rows["actual"] = answered_blocks(answer)
        last = max(pages_of(self.freed()), default=FIRST_PFN) - FIRST_PFN
        view = Block(FIRST_PFN, max(last.bit_length(), 3)).span()
        return draw(view, PAGE, {
            name: [block.span() for block in blocks]
            for name, blocks in rows.items()}) + [
            "A block is drawn with its order."]

    def replay(self) -> Optional[Replay]:
        return Replay('MEM=64M APPEND="test_regions=off monitor=pages"', [
            "reserve 0x60000000 64M",
            *(f"free {block.span().base:#x} {block.span().size:#x}"
              for block in self.freed()),
            *[f"alloc {PAGE << self.order:#x}"] * (self.pfn is None), "zones"])


def states(cells: int, order: int) -> list[list[Block]]:
    """Every choice of free ones among so many blocks of an order."""
    return [largest_blocks(pages_of(
        Block(FIRST_PFN + (index << order), order)
        for index, cell in enumerate(string) if cell == "F"))
        for string in strings(".F", cells)]


def frees(cells: int, lowest: int) -> list[Call]:
    """Every block that can be freed in each of those states."""
    return [Call(free, order, pfn) for free in states(cells, lowest)
            for order in range(lowest, min(lowest + 3, TOP_ORDER + 1))
            for pfn in range(FIRST_PFN, FIRST_PFN + (cells << lowest),
                             1 << order)
            if not any(Block(pfn, order).span().meets(block.span())
                       for block in free)]


def buddy_tests() -> list[Test]:
    small_frees = [(call, call.joins()) for call in frees(8, 0)]
    largest = Block(FIRST_PFN, TOP_ORDER)
    all_but_a_page = [Call(largest_blocks(largest.pages() - {pfn}), 0, pfn)
                      for pfn in (FIRST_PFN, FIRST_PFN + 0x2a5)]
    allocations = [Call(free, order) for free in states(8, 0)
                   for order in range(5)]
    return [
        Test("freeing a block whose buddy is not free", 3,
             [call for call, joins in small_frees if not joins]),
        Test("joining a block with its buddy", 4,
             [call for call, joins in small_frees if joins == 1]),
        Test("joining again and again", 4,
             [call for call, joins in small_frees if joins > 1]),
        Test("stopping at the highest order", 3,
             frees(4, TOP_ORDER - 1) + all_but_a_page),
        Test("allocating a block that is free as it is", 3, [
            call for call in allocations
            if any(block.order == call.order for block in call.free)]),
        Test("splitting the smallest block that will do", 5, [
            call for call in allocations
            if any(block.order > call.order for block in call.smallest())]),
        Test("the highest order, and nothing free", 3, [
            Call([largest], order) for order in range(TOP_ORDER + 1)]
            + [call for call in allocations if not call.smallest()])]
