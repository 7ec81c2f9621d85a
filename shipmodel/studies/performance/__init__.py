"""What a ship's reports say of her: fuel, hull, ratings and savings."""
