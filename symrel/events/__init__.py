"""Event trees: the sequences that follow an initiating event."""
