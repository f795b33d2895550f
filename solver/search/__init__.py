"""Bounding with search: each segment is a shortest path, and each period's risk is shared out."""
