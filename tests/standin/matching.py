"""Comparing what was downloaded with what was served."""

import pandas as pd


def assert_same_rows(stored, expected):
    columns = list(expected.columns)
    stored, expected = (t[columns].sort_values(columns).reset_index(drop=True) for t in (stored, expected))
    assert len(expected)
    pd.testing.assert_frame_equal(stored, expected, check_dtype=False, check_exact=True)


def told(status, name):
    source = status.sources[name]
    return " ".join(map(str, [*source.problems, *source.notes]))
