"""From a planner's demand file to a tidy table, a backtest and advice."""
