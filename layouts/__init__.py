"""What pages look like: one module per page, shared widgets, and charts."""
