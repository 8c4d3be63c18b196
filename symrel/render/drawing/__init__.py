"""Figures: one geometry, written as TikZ or SVG."""
