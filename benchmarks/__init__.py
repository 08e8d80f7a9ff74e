"""Speed and memory, each measured beside a peer or a smaller size in the same run."""
