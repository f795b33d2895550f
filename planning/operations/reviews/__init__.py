"""Four eyes: submitting a plan and deciding on it. Start with `decisions`."""
