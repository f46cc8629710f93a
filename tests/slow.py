"""The tests that `make quick` leaves out, besides those marked `@pytest.mark.slow`."""

# A browser or the real data, used directly or through another fixture.
SLOW_FIXTURES = {"browser", "shared"}

# Folders, files and tests that start processes, or draw or download many times over.
SLOW_TESTS = (
    "browser/",
    "cli/test_streams.py",
    "dashboard/test_pages.py::test_a_mangled_link_gives_a_page_or_a_sentence",
    "dashboard/test_pages.py::test_a_page_opens_clean_and_its_files_build",
    "dashboard/test_pages.py::test_what_a_control_offers_can_be_picked",
    "dashboard/test_sums.py",
    "dataset/test_store.py::test_a_kill_at_any_step_leaves_the_old_dataset_or_the_new",
    "dataset/test_store.py::test_two_writers_at_once_lose_nothing",
    "released/test_links.py",
    "released/test_site.py",
    "server/test_links.py",
    "server/test_memory.py",
    "server/test_read_only.py",
    "server/test_serve.py",
    "server/test_site.py::test_visitors_at_once_each_get_their_own_page_also_while_the_dataset_changes",
    "server/test_workers.py",
    "sources/download/test_control.py",
    "sources/download/test_merge.py",
    "sources/download/test_sources.py",
    "sources/importing/stored/test_kill.py",
    "sources/importing/test_properties.py",
    "sources/importing/understood/test_dates.py::test_a_stock_takes_the_last_date_and_a_flow_adds_its_months",
    "sources/importing/understood/test_layouts.py::test_every_layout_gives_the_same_figures",
)


def is_slow(node_id, fixtures):
    return node_id.removeprefix("tests/").startswith(SLOW_TESTS) or not SLOW_FIXTURES.isdisjoint(fixtures)
