"""One solve: preprocess, search, confirm and report. Start with `optimise`."""
