"""Airborne EM data and models. However large the flight, only some thousands of its points are drawn."""
