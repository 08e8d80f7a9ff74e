"""Forecasts of demand and of their error, made from the past alone."""
