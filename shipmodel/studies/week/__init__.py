"""What needs a superintendent this week."""
