"""What the labs' tests are made of.

A case is a state and one call. The grader sets the state up itself, so a case
never fails because of an earlier call. A test tries its cases from the
simplest up, which makes the first one that fails the shortest.
"""

import itertools
from typing import Iterable, NamedTuple, Optional, Protocol

PAGE = 4096
COLUMNS = 64


class Span(NamedTuple):
    """The addresses [base, end), and the character that draws them."""
    base: int
    end: int
    symbol: str = "#"

    @property
    def size(self) -> int:
        return self.end - self.base

    def __str__(self) -> str:
        return f"[{self.base:#x}, {self.end:#x})"

    def meets(self, other: "Span") -> bool:
        return self.base < other.end and other.base < self.end


class Scale(NamedTuple):
    """States are written as strings of cells. This gives them addresses."""
    origin: int
    cell: int

    def span(self, first: int, stop: int, symbol: str = "#") -> Span:
        return Span(self.origin + first * self.cell,
                    self.origin + stop * self.cell, symbol)

    def runs(self, cells: str) -> list[Span]:
        """Each run of one character. A dot is a cell with nothing in it."""
        spans, at = [], 0
        for symbol, run in itertools.groupby(cells):
            length = len(list(run))
            if symbol != ".":
                spans.append(self.span(at, at + length, symbol))
            at += length
        return spans


class Replay(NamedTuple):
    settings: str  # of `make monitor`
    lines: list[str]


class Case(Protocol):
    def effort(self) -> tuple[int, ...]:
        """Lower for a case that is easier to follow."""

    def numbers(self) -> list[int]:
        """The line for the driver."""

    def fault(self, answer: list[int]) -> Optional[str]:
        """What is wrong with the driver's answer, if anything is."""

    def calls(self) -> list[str]:
        """The calls that lead to the state, and then the one under test."""

    def picture(self, answer: Optional[list[int]]) -> list[str]:
        """There is no answer after a crash."""

    def replay(self) -> Optional[Replay]:
        """None if the monitor cannot set this state up."""


class Test(NamedTuple):
    name: str
    points: int
    cases: Iterable[Case]


def strings(symbols: str, length: int) -> list[str]:
    return ["".join(cells)
            for cells in itertools.product(symbols, repeat=length)]


def bars(spans: list[Span], view: Span, columns: int) -> list[str]:
    """Spans to scale. One that overlaps another goes on a further line."""
    def column(address: int) -> int:
        inside = min(max(address, view.base), view.end)
        return (inside - view.base) * columns // view.size

    lines: list[list[Span]] = [[]]
    for span in filter(view.meets, spans):
        if any(map(span.meets, lines[-1])):
            lines.append([])
        lines[-1].append(span)
    drawn = []
    for line in lines:
        cells = ["."] * columns
        for span in line:
            first = min(column(span.base), columns - 1)
            width = max(column(span.end) - first, 1)
            cells[first:first + width] = (
                f"[{span.symbol * (width - 2)}]" if width > 1 else "|")
        drawn.append("".join(cells))
    return drawn


def draw(view: Span, cell: int, rows: dict[str, list[Span]]) -> list[str]:
    """A bar for each row, and then the same in figures."""
    cells = view.size // cell
    columns = cells * (COLUMNS // cells) if cells <= COLUMNS else COLUMNS
    lines = [f"{'':9}{view.base:<#12x}{view.end:>#{columns - 12}x}"]
    for name, spans in rows.items():
        for label, bar in zip([name] + [""] * len(spans),
                              bars(spans, view, columns)):
            lines.append(f"{label:9}{bar}")
    for name in ("expected", "actual"):
        if name in rows:
            texts = [str(span) for span in rows[name]
                     if len(rows[name]) <= 12 or span.meets(view)]
            for at in range(0, len(texts) or 1, 3):
                lines.append(f"{'' if at else name:9}"
                             + (" ".join(texts[at:at + 3]) or "nothing"))
    return lines
