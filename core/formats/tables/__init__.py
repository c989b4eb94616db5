"""Tables, whatever holds them, and what their columns mean."""
