"""One module, or one sub-package, per page."""
