"""Typical mistakes, each as one edit of a lab's solution."""

from pathlib import Path

# The lab; the text of the solution and what replaces it; the first test that
# fails; and what the grader says there.
MISTAKES = {
    "never-merges": (1, "\tmemblock_merge_regions(list);",
                     "(void)memblock_merge_regions;", "1.2",
                     "touch, and should be merged"),
    "merges-once": (1, "list->cnt--;", "list->cnt--; i++;", "1.2",
                    "touch, and should be merged"),
    "merges-unlike": (1, " && are_alike(left, right)", "", "1.5",
                      "has the wrong flags or node"),
    "merges-past-the-end": (1, "while (i + 1 < list->cnt)",
                            "while (i < list->cnt)", "1.1",
                            "the length of each memmove()"),
    "appends": (1, "memblock_insert_region(list, i, gap)",
                "memblock_insert_region(list, list->cnt, gap)", "1.1",
                "not sorted"),
    "no-total": (1, "list->total_size += region.size;", "", "1.1",
                 "total_size is 0x0, but the regions add up to"),
    "moves-bytes": (1, "(list->cnt - index) * sizeof(*slot)",
                    "list->cnt - index", "1.1", "is missing from the list"),
    "walks-backwards": (
        1, "MAX(done, memblock_region_end(&list->regions[i]))",
        "memblock_region_end(&list->regions[i])", "1.1", "should not be"),
    "ignores-overlap": (1, "gap.size = list->regions[i].base - done;", ";",
                        "1.3", "not disjoint"),
    "no-room-check": (1, "> list->max)", "> 1000)", "1.6",
                      "check for room first"),
    "room-off-by-one": (1, "> list->max)", ">= list->max)", "1.6",
                        "the array has room"),
    "signed-addresses": (1, "while (done < end)",
                         "while ((int)done < (int)end)", "1.7", "is missing"),
    "endless-merge": (1, "\t\t\ti++;\n\t\t}\n\t}\n}", "}}}", "1.1",
                      "endless loop"),

    "cuts-one-edge": (2, "else if (is_cut_at(&list->regions[i], end))",
                      "else if (0)", "2.2", "is in the list, and should not"),
    "keeps-the-total": (2, "list->total_size -= region->size;", "", "2.1",
                        "total_size is"),
    "loses-flags": (2, "upper->base = address;",
                    "upper->base = address; upper->flags = 0;", "2.4",
                    "wrong flags"),
    "cuts-when-full": (2, "list->cnt + 2 > list->max", "0", "2.4",
                       "the array has"),
    "rounds-up": (2, "ROUND_DOWN(end - size", "ROUND_UP(end - size", "2.5",
                  "is outside [low, high)"),
    "ignores-align": (2, "ROUND_DOWN(end - size, align)", "end - size", "2.5",
                      "is not aligned"),
    "rounds-out-of-the-gap": (2, "block >= start ? block : 0", "block", "2.6",
                              "overlaps the reserved region"),
    "misses-an-exact-fit": (2, "end - start < size", "end - start <= size",
                            "2.5", "the result is 0, but a block fits at"),
    "searches-upwards": (2, "i = gaps_left - 1",
                         "i = reserved->cnt + 1 - gaps_left", "2.6",
                         "is not the highest"),
    "ignores-high": (2, "MIN(high, reserved->regions[i].base)",
                     "reserved->regions[i].base", "2.7",
                     "is outside [low, high)"),
    "wraps": (2, "end - start < size", "0", "2.8", "did a subtraction wrap?"),

    "rounds-size-down": (3, "pages = PFN_UP(size)",
                         "pages = MAX(PFN_DOWN(size), 1)", "3.2",
                         "overlaps the taken pages"),
    "takes-nothing": (3, "take_page(bdata, pfn);", ";", "3.1",
                      "is not marked as taken"),
    "misses-the-last-page": (3, "<= bdata->end_pfn", "< bdata->end_pfn", "3.2",
                             "the result is 0, but a block fits"),
    "aligns-the-index": (
        3, "pfn = ROUND_UP(from, step)",
        "pfn = bdata->start_pfn + ROUND_UP(from - bdata->start_pfn, step)",
        "3.3", "is not aligned"),
    "rounds-the-goal-down": (3, "PFN_UP(goal)", "PFN_DOWN(goal)", "3.4",
                             "is below the goal"),
    "ignores-the-hint": (3, "MAX(lowest, bdata->hint_pfn)", "lowest", "3.5",
                         "is below the hint"),
    "never-falls-back": (3, "run = find_run(bdata, lowest, pages, step);",
                         "return 0;", "3.6", "below the hint: fall back"),
    "never-packs": (3, "return packed;", ";", "3.7", "is not packed"),
    "packs-into-a-full-page": (3, "page_has_room && ", "", "3.5",
                               "overlaps the taken pages"),
    "takes-the-whole-run": (3, "pfn < bdata->hint_pfn", "pfn < run + pages",
                            "3.7", "the block has no byte in it"),

    "buddy-is-the-next-block": (4, "pfn ^ (1UL << order)",
                                "pfn + (1UL << order)", "4.1",
                                "is no multiple of"),
    "joins-once": (4, "\t\torder++;", "order++; break;", "4.3",
                   "should be one block"),
    "leaves-the-buddy": (4, "free_list_del(lists, buddy, order);", "", "4.2",
                         "pages are free twice"),
    "keeps-its-own-pfn": (4, "pfn = MIN(pfn, buddy);", "", "4.2",
                          "is no multiple of"),
    "joins-past-the-top": (4, "order < MAX_ORDER - 1", "order < MAX_ORDER",
                           "4.4", "there is no order 11"),
    "drops-the-halves": (4, "free_list_add(lists, pfn + (1UL << high), high);",
                         "", "4.6", "is lost"),
    "splits-the-largest": (
        4, "found = order; found < MAX_ORDER; found++",
        "found = MAX_ORDER - 1; found + 1 > order; found--", "4.5",
        "the smallest that will do"),
}


def folder_of(lab):
    return next(Path("labs").glob(f"{lab}-*"))


def with_mistake(name, labs):
    """Write the lab with this mistake below the folder `labs`."""
    lab, right, wrong = MISTAKES[name][:3]
    solution = (folder_of(lab) / "solution.c").read_text()
    assert solution.count(right) == 1, name
    path = labs / folder_of(lab).name / "lab.c"
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(solution.replace(right, wrong))
    return path
