"""Lab 3. The model of the bitmap is a string, with a character a page."""

import random
from typing import Iterator, NamedTuple, Optional

from labs.grader.cases import PAGE, Replay, Scale, Span, Test, draw, strings

# It starts at an odd frame, so that a bit's index and its frame are not
# aligned alike.
BITMAP = Scale(0x61001000, PAGE)
FIRST_PFN = BITMAP.origin // PAGE
# With MEM=64M, all the RAM below bootmem's own bitmap.
TAKE_ALL = "reserve 0x60000000 0x3ffb000"


def round_up(value: int, align: int) -> int:
    return -(-value // align) * align


class State(NamedTuple):
    cells: str
    hint_pfn: int
    last_end: int


class Request(NamedTuple):
    reserved: str
    size: int
    align: int = 64
    goal: int = 0
    previous: Optional[Span] = None  # a block in one page, allocated earlier
    freed: Optional[int] = None  # the index of a page that was freed since

    def before(self) -> State:
        if not self.previous:
            return State(self.reserved, FIRST_PFN, 0)
        page = self.previous.base // PAGE - FIRST_PFN
        return State(
            self.reserved[:page] + "#" + self.reserved[page + 1:],
            FIRST_PFN + (page + 1 if self.freed is None else self.freed),
            self.previous.end)

    def runs(self) -> list[int]:
        """The address of every run at or above the goal."""
        cells, pages = self.before().cells, round_up(self.size, PAGE) // PAGE
        return [base for page in range(len(cells))
                for base in [BITMAP.origin + page * PAGE]
                if cells[page:page + pages] == "." * pages
                and base % self.align == 0 and base >= self.goal]

    def run(self) -> int:
        runs, hint = self.runs(), self.before().hint_pfn * PAGE
        return ([base for base in runs if base >= hint] + runs + [0])[0]

    def expected(self) -> int:
        run, last_end = self.run(), self.before().last_end
        packed = round_up(last_end, self.align)
        if run - PAGE < last_end < run and packed >= self.goal:
            return packed
        return run

    def after(self) -> State:
        base = self.expected()
        if not base:
            return self.before()
        block = Span(base, base + self.size)
        return State("".join(
            "#" if block.meets(BITMAP.span(page, page + 1)) else cell
            for page, cell in enumerate(self.before().cells)),
            round_up(block.end, PAGE) // PAGE, block.end)

    def effort(self) -> tuple[int, ...]:
        return (len(BITMAP.runs(self.reserved)) + bool(self.previous)
                + 2 * (self.freed is not None), bool(self.goal), self.align,
                self.size)

    def numbers(self) -> list[int]:
        cells, hint_pfn, last_end = self.before()
        return [0, FIRST_PFN, FIRST_PFN + len(cells), hint_pfn, last_end,
                self.size, self.align, self.goal,
                *(cell == "#" for cell in cells)]

    def misplaced(self, base: int) -> str:
        """Why the block should not be at `base`."""
        expected, before = self.expected(), self.before()
        block = Span(base, base + self.size)
        hint, packed = before.hint_pfn * PAGE, expected != self.run()
        if not base:
            return (f"the result is 0, but a block fits at {expected:#x}"
                    + (", below the hint: fall back" * (self.run() < hint)))
        if base % self.align:
            return f"the block at {base:#x} is not aligned to {self.align:#x}"
        if base < self.goal:
            return f"the block at {base:#x} is below the goal"
        if base < BITMAP.origin or block.end > BITMAP.span(
                0, len(before.cells)).end:
            return f"the block {block} is outside the bitmap"
        # The rest of the previous block's page is taken, but may be shared.
        fresh = block
        if before.last_end <= base < round_up(before.last_end, PAGE):
            fresh = Span(round_up(base, PAGE), block.end)
        for taken in BITMAP.runs(before.cells):
            if fresh.size > 0 and fresh.meets(taken):
                return f"the block {block} overlaps the taken pages {taken}"
        if packed and base == self.run():
            return ("the block is not packed behind the previous one, at "
                    f"{expected:#x}")
        if base % PAGE:
            return ("the block is packed, but that is only for a run right "
                    "behind the page of last_end")
        if base < hint <= self.run():
            return ("the block is below the hint, but the search starts "
                    f"there, and finds {expected:#x}")
        return (f"the block is at {base:#x}, but the first run that fits is "
                f"at {self.run():#x}")

    def fault(self, answer: list[int]) -> Optional[str]:
        base, hint_pfn, last_end, *bits = answer
        actual = State("".join(".#"[bit] for bit in bits), hint_pfn, last_end)
        after = self.after()
        if base != self.expected():
            return self.misplaced(base)
        if not base and actual != after:
            return "the call failed, and yet it changed `bdata`"
        for page, cell in enumerate(after.cells):
            if actual.cells[page] != cell:
                return f"pfn {FIRST_PFN + page:#x} " + (
                    "is not marked as taken" if cell == "#" else
                    "is marked as taken, but the block has no byte in it")
        for name in ("hint_pfn", "last_end"):
            if getattr(actual, name) != getattr(after, name):
                return (f"{name} is {getattr(actual, name):#x}, and should be "
                        f"{getattr(after, name):#x}")
        return None

    def steps(self) -> list[tuple[str, str]]:
        """Each call, and the monitor's line for it."""
        def allocate(size: int, align: int, goal: int) -> tuple[str, str]:
            return (f"__alloc_bootmem({size}, {align:#x}, {goal:#x})"
                    "    size, align, goal",
                    f"alloc {size} {align:#x} {goal:#x}")

        def mark(command: str, span: Span, flags: str) -> tuple[str, str]:
            call = f"{command}_bootmem({span.base:#x}, {span.size:#x}{flags})"
            return call, f"{command} {span.base:#x} {span.size:#x}"

        steps = []
        if self.previous:
            steps.append(allocate(self.previous.size, 64, self.previous.base))
        steps += [mark("reserve", span, ", 0")
                  for span in BITMAP.runs(self.reserved)]
        if self.freed is not None:
            page = BITMAP.span(self.freed, self.freed + 1)
            steps += [mark("reserve", page, ", 0"), mark("free", page, "")]
        return steps + [allocate(self.size, self.align, self.goal)]

    def calls(self) -> list[str]:
        return [call for call, _ in self.steps()]

    def picture(self, answer: Optional[list[int]]) -> list[str]:
        before = self.before()
        rows = {"taken": BITMAP.runs(before.cells),
                "hint": [Span(before.hint_pfn * PAGE,
                              before.hint_pfn * PAGE + 1)]}
        if self.previous:
            rows["previous"] = [self.previous]
        if self.goal:
            rows["goal"] = [Span(self.goal, self.goal + 1)]
        for name, base in zip(("expected", "actual"),
                              [self.expected()] + (answer or [])[:1]):
            rows[name] = [Span(base, base + self.size, "B")] if base else []
        return draw(BITMAP.span(0, len(before.cells)), PAGE, rows)

    def replay(self) -> Optional[Replay]:
        bitmap = BITMAP.span(0, len(self.reserved))
        return Replay('MEM=64M APPEND="test_regions=off monitor=bootmem"', [
            TAKE_ALL, f"free {bitmap.base:#x} {bitmap.size:#x}",
            *(line for _, line in self.steps())])


def after_a_block(previous_sizes: list[int], sizes: list[int],
                  aligns: list[int], goals: bool) -> Iterator[Request]:
    choose = random.Random(len(sizes))
    for _ in range(1200):
        cells = choose.choices("...#", k=10)
        page = choose.randrange(10)
        cells[page] = "."
        base = BITMAP.origin + page * PAGE
        below = [index for index in range(page) if cells[index] == "."]
        yield Request(
            "".join(cells), choose.choice(sizes), choose.choice(aligns),
            choose.choice([0, base + choose.randrange(-6, 6) * PAGE // 2])
            * goals, Span(base, base + choose.choice(previous_sizes)),
            choose.choice(below) if below and choose.random() < 0.1 else None)


def bootmem_tests() -> list[Test]:
    whole_pages = [PAGE, 2 * PAGE, 3 * PAGE]
    hinted = list(after_a_block([PAGE], whole_pages, [64, 2 * PAGE], True))

    def is_behind_hint(request: Request) -> bool:
        return request.run() >= request.before().hint_pfn * PAGE

    return [
        Test("pages from an empty bitmap", 4, [
            Request("." * 10, size)
            for size in (100, PAGE, PAGE + 1, 3 * PAGE, 9 * PAGE)]),
        Test("passing taken pages, and failing", 4, [
            Request(cells, size) for cells in strings(".#", 7)
            for size in (PAGE, PAGE + 1, 3 * PAGE, 8 * PAGE)]
            + [Request("." * 7, 2**32 - 1)]),
        Test("alignment", 3, [
            Request(cells + ".", size, align) for cells in strings(".#", 7)
            for size in (PAGE, 2 * PAGE)
            for align in (1, 2 * PAGE, 4 * PAGE, 2**31)]),
        Test("the goal", 3, [
            Request(cells, 2 * PAGE, align, goal) for cells in strings(".#", 5)
            for align in (64, 2 * PAGE) for goal in [
                PAGE, 2**32 - 1, *range(BITMAP.origin, BITMAP.origin
                                        + 6 * PAGE, PAGE // 2)]]),
        Test("starting at the hint", 3,
             [request for request in hinted if is_behind_hint(request)]),
        Test("falling back", 4,
             [request for request in hinted if not is_behind_hint(request)]),
        Test("packing small blocks", 4, after_a_block(
            [100, 2048, 4090, PAGE], [8, 100, 3000, PAGE, 5000],
            [8, 64, 64, 1024, 2 * PAGE], True))]
