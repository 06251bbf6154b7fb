"""Feeds damaged files to the parsers. Run it with `make fuzz`."""
