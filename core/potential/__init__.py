"""Gravity and magnetic fields, and their normalized full gradient."""
