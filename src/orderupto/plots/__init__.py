"""What `.plot()` draws and a notebook shows. A plot runs the models again, around its result."""
