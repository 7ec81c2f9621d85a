"""What was a ship told, did she do it, and what has that saved?"""
