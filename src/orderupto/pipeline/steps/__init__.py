"""The work of each rule. A step takes the plan and its wildcards, and writes its outputs."""
