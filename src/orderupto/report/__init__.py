"""Verdicts, the comparison report, and the style of every figure and page."""
