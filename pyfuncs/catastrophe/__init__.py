"""Event tables, period tables, scenarios, and views of them."""
