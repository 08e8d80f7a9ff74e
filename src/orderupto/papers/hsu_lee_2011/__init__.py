"""Hsu and Lee (2011): quick response in a chain of one manufacturer and many retailers."""
