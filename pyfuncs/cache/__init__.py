"""What is kept between recalculations: digests, memory and recipes."""
