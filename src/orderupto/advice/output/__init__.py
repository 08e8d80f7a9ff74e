"""The result, and its words, figures, page and files."""
