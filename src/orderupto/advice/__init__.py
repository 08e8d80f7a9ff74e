"""`advise`: from a demand history to a backtested ordering rule for each item."""
