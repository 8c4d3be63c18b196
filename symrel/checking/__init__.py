"""Checking a derivation that a person wrote."""
