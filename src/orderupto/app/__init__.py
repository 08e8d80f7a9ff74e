"""`orderupto app`: three pages in Shiny, over the public functions.

A page's module wires its form to jobs. A job runs in a worker process and returns a `Reply`.
"""
