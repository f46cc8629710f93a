"""Pages, components and figures. No arithmetic."""
