"""Which ship, and which action on her, is worth most?"""
