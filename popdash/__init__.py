"""Population estimates for Brazilian municipalities, compared side by side."""

__version__ = "0.1.0"
