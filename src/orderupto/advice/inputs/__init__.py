"""What the advice is given: the history, the costs and what is known of each item."""
