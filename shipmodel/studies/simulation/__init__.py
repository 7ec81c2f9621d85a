"""Voyages in time: single runs, and the studies that compare them."""
