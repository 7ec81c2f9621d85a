"""Pure array functions, one published method per module."""
