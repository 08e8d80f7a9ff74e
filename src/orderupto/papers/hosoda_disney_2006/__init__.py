"""Hosoda and Disney (2006), The governing dynamics of supply chains."""
