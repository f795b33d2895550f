"""The shapes of rings, for the map. Start with `reading`, which picks the reader of a format."""
