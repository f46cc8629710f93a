"""Writing a preview into a dataset folder, and taking it back."""
