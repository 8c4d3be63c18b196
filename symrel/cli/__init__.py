"""The commands. They hold no mathematics, and import it only when they run."""
