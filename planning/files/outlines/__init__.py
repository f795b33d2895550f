"""The shapes of rings, for the map. Start with `geojson`."""
