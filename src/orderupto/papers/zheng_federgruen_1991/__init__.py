"""Zheng and Federgruen (1991): optimal (s, S) policies under Poisson demand."""
