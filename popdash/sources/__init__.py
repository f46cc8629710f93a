"""The outside world as a Dataset: spreadsheets, downloads and the simulated example."""
