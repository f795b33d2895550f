"""Making, editing and freezing scenarios, and going back to a version. Start with `versions`."""
