"""Timings of other libraries. These run in an environment without orderupto."""
