"""Speed and memory, each beside a baseline where there is a fair one. Run with `make bench`."""
