"""The models that turn what preprocessing left into a proven plan."""
