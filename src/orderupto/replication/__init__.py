"""Published values, evidence, verdicts and the report."""
