"""From grids of text to one value for each area and year: the tables, their columns, dates and numbers."""
