"""Ways to estimate static shift for many stations at once."""
