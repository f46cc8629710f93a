"""What a file was found to hold, set against the file itself and against the dataset."""
