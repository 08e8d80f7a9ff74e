"""A package for each paper, named after its file in `config/published/`.

That file names functions in the package as `FILE.py:function`, just as a user's `paper.yaml` does,
and `replication/evidence.py` calls them in the same way.
"""
