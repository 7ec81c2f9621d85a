"""What is a mode or a retrofit worth in a year, and when has it paid for itself?"""
