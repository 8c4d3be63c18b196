"""Derivations and figures as LaTeX, PDF, HTML, Markdown, text and JSON."""
