"""From data to a selected price: burning cost, exposure, credibility and the walk."""
