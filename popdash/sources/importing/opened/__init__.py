"""From a file's bytes to grids of text, within the size limits."""
