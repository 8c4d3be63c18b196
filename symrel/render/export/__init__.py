"""Results for use elsewhere: LaTeX macros, Markdown notes, Python functions, and the answers to many versions."""
