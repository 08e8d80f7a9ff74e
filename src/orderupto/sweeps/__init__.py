"""Sweep file -> grid -> chunks -> Parquet."""
