"""TEM sounding formats."""
