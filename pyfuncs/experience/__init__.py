"""What the past says: history, as-if, triangles, development, thresholds and fitting."""
