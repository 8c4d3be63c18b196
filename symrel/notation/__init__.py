"""A formula as written: its tree, its reader and its printers."""
