"""Binary systems of independent components."""
