"""The small faults that can be planted in a C file, and a seeded sample."""

import hashlib
import re
from pathlib import Path
from typing import NamedTuple

FOLDERS = ("mm", "drivers", "boot", "scripts/dtmem")
# A pattern, and what takes its place.
CHANGES = [
    (" < ", " <= "), (" <= ", " < "), (" > ", " >= "), (" >= ", " > "),
    (" == ", " != "), (" != ", " == "), (" &&", " ||"), (r" \|\|", " &&"),
    (r" \+ (?!1\b)", " - "), (r" - (?!1\b)", " + "), (r" [-+] 1\b", ""),
    (r" \+= ", " -= "), (" -= ", " += "), (r" \|= ", " = "), ("!(?!=)", ""),
    (r"\bMIN\(", "MAX("), (r"\bMAX\(", "MIN("), (r"_UP\(", "_DOWN("),
    (r"_DOWN\(", "_UP("), (r"\btrue\b", "false"), (r"\bfalse\b", "true"),
    # A whole statement of one line: a call, or an assignment.
    (r"(?<=[;{})]\n)\t+[\w.>*\[\]-]+(\(.*\)| [-+|&]?= .*);$", "\t;"),
]
NOT_CODE = re.compile(
    r"""/\*.*?\*/|"(\\.|[^"\\])*"|'(\\.|[^'\\])*'|^#([^\n]*\\\n)*[^\n]*""",
    re.S | re.M)


class Fault(NamedTuple):
    path: Path
    start: int
    end: int
    new: str
    line: int
    old_line: str
    new_line: str

    @property
    def name(self):
        """It stays the same when other lines of the file change."""
        words = f"{self.path}\n{self.old_line}\n{self.new_line}"
        return hashlib.sha256(words.encode()).hexdigest()[:8]

    def planted_in(self, text):
        return text[:self.start] + self.new + text[self.end:]

    def __str__(self):
        return (f"{self.path}:{self.line}: {self.name}\n"
                f"  - {self.old_line}\n  + {self.new_line}")


def faults_in(path):
    text = path.read_text()
    code = NOT_CODE.sub(lambda match: re.sub(".", "@", match[0]), text)
    for pattern, new in CHANGES:
        for match in re.finditer(pattern, code, re.M):
            start, end = match.span()
            first, last = text.rfind("\n", 0, start), text.index("\n", end)
            yield Fault(path, start, end, new, text.count("\n", 0, start) + 1,
                        text[first:last].strip(),
                        (text[first:start] + new + text[end:last]).strip())


def shuffled(seed):
    """Every fault. An edit elsewhere does not change the order of the rest."""
    faults = {fault.name: fault for folder in FOLDERS
              for path in sorted(Path(folder).rglob("*.c"))
              for fault in faults_in(path)}
    return sorted(faults.values(), key=lambda fault: hashlib.sha256(
        f"{seed} {fault.name}".encode()).digest())
