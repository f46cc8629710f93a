"""The tests that `make quick` leaves out, besides those marked `@pytest.mark.slow`."""

# A browser or the real data, used directly or through another fixture.
SLOW_FIXTURES = {"browser", "shared"}

# Folders, files and tests that start processes, or draw or download many times over.
SLOW_TESTS = (
    "browser/",
    "dashboard/test_pages.py::test_a_mangled_link_gives_a_page_or_a_sentence",
    "dashboard/test_pages.py::test_what_a_control_offers_can_be_picked",
    "dataset/test_store.py::test_a_kill_at_any_step_leaves_the_old_dataset_or_the_new",
    "dataset/test_store.py::test_two_writers_at_once_lose_nothing",
    "released/test_links.py",
    "server/test_links.py",
    "server/test_memory.py",
    "server/test_serve.py",
    "server/test_site.py::test_visitors_at_once_each_get_their_own_page_also_while_the_dataset_changes",
    "server/test_workers.py",
    "sources/download/test_control.py",
    "sources/download/test_merge.py",
    "sources/importing/stored/test_kill.py",
    "sources/importing/test_properties.py",
)


def is_slow(node_id, fixtures):
    return node_id.removeprefix("tests/").startswith(SLOW_TESTS) or not SLOW_FIXTURES.isdisjoint(fixtures)
