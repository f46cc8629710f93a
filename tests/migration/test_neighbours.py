"""The neighbours behind the Migration page's clusters."""

from popdash.migration import analyse_migration


def test_a_far_island_does_not_hide_pernambucos_clusters(brazil):
    analysis = analyse_migration(brazil, state="PE")
    kind, note = analysis.neighbours
    assert kind == "knn" and "Fernando de Noronha" in str(note)
    assert analysis.clusters("growth").i > 0.1
    assert analyse_migration(brazil, state="SE").neighbours == ("distance", None)
