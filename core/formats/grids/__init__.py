"""Grid formats."""
