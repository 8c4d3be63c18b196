"""Exact kernels that know nothing of text."""
