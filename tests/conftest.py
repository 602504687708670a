"""An empty folder for each test, and `make test ONLY=`."""

import os
import re

import pytest

pytest.register_assert_rewrite("tests.support", "tests.boot.board",
                               "tests.dtmem.command", "tests.install.built")

# These take seconds each, or need a further build of the library. Like those
# marked `long`, they run in `make conformance`.
LONG_RUNS = """gets_its_pages[sparse] test_crowded_tree[the-limit]
    test_boots[1G-memtest] gets_its_pages[above-4g gets_its_pages[hard-float]
    test_no_fpu_instruction test_one_node_drops without_a_c_library[lpae
    runs_on_bare_metal[64-bit] test_a_tree_of_4096_ranges loses_nothing[CR
    test_crowded_tree[1000-no-map] test_boots[512M-memtest]""".split()
# Further rows of what `make test` has an example of. They are quick one by
# one, so `make mutate` runs them, but many, so they count as long too. A
# whole test of this kind has the mark `more_rows` instead of an entry here.
MORE_ROWS = """a_model_has[pages] a_model_has[bootmem] notices_damage[guard]
    notices_damage[low notices_damage[code] notices_damage[initrd]
    test_image_and_dtb_anywhere[603 test_finding_the_console[c
    test_finding_the_console[e test_a_dump_past_the_limit
    test_crowded_tree[1000] loses_nothing[LF] by_the_protocol[first-window]
    test_why_tells_what_a_search_passed_over[u test_mistakes_change_nothing[p
    test_mistakes_change_nothing[b test_symbols_follow_the_image[virt]
    test_virt[virt-a7] same_account[n same_account[c same_account[l
    same_account[u refused_with_the_cause[z refused_with_the_cause[e
    named_and_not_counted[c enough_is_offered test_a_bad_request_is_refused[1
    model_through_growth_at_ tour_shows[stop-2] tour_shows[stop-3]
    tour_shows[stop-5] tour_shows[stop-6] tour_shows[stop-8]
    tour_shows[stop-9] tour_shows[stop-7] tour_shows[stop-10]
    with_its_cause[no-lowmem] with_its_cause[empty-image]
    test_image_and_dtb_anywhere[67 test_the_first_gdb_session""".split()

# Words for ONLY= that the names of their tests do not all have.
SUBJECTS = {"buddy": r"page_alloc|split_and_join|unit/pages/",
            "memblock": r"unit/model|reserve_walk"}

# With this set, pytest shows a failed comparison whole.
os.environ.setdefault("CI", "1")


@pytest.fixture
def work(tmp_path):
    return tmp_path


def spellings(item):
    """What each word of ONLY= is looked for in."""
    words = [f"tests/{item.nodeid}",
             re.sub(r"(/|\.py::)test_", ".", item.nodeid)]
    words += [subject for subject, pattern in SUBJECTS.items()
              if re.search(pattern, item.nodeid)]
    # A test that calls golden() is found by that word.
    words += [name for name in item.function.__code__.co_names
              if name.startswith("golden")]
    return " ".join(words)


def pytest_terminal_summary(terminalreporter, exitstatus):
    if exitstatus == pytest.ExitCode.NO_TESTS_COLLECTED and os.getenv("ONLY"):
        terminalreporter.write_line(
            f"ONLY={os.environ['ONLY']} picks no test of this target. Long "
            "tests run in `make conformance`, and the others in `make test`.")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if (item.path.parts[-2] == "conformance"
                or any(map(item.nodeid.__contains__, LONG_RUNS))):
            item.add_marker("long")
        elif any(map(item.nodeid.__contains__, MORE_ROWS)):
            item.add_marker("more_rows")
        if item.get_closest_marker("more_rows"):
            item.add_marker("long")
        if item.path.parts[-2] == "dtmem" or "test_cmocka" in item.nodeid:
            item.add_marker("sanitized")
    items[:] = [item for item in items if all(
        word in spellings(item) for word in os.getenv("ONLY", "").split())]
