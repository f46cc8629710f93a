"""How good estimates are: error measures, spatial diagnostics, ranges and FPM bands."""
