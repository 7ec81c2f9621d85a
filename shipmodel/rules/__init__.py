"""Emission rules. Each keeps its own constants, in a dated file with their legal source."""
