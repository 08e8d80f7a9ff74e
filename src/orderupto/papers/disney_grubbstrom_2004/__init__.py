"""Disney and Grubbström (2004), Economic consequences of a production and inventory policy."""
