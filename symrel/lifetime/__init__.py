"""Lifetimes: laws, and what follows from a survival function."""
