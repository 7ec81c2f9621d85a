"""What a ship's own reports and logs say: totals, usable rows, and the model fitted to them."""
