"""Hosoda and Disney (2012), On the replenishment policy when demand information is lagged."""
