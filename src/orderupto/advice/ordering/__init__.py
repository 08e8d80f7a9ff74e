"""From forecasts to orders, and the backtest of those orders."""
