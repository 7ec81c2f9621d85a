"""The ship description, and how it is read."""
