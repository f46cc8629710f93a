"""From the names and codes in a file to the dataset's areas."""
