"""Pinned public copies of the publishers' tables. See docs/downloading.md."""
