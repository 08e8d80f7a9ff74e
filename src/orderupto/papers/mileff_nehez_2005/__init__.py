"""Mileff and Nehéz (2005). It prints no result, so its equations and claims are the evidence."""
