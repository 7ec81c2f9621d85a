"""A year of the fleet: its budget, how it complies, and where to invest."""
