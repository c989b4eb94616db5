"""Airborne frequency-domain electromagnetics."""
