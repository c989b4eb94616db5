"""Long computations: run once in a process of their own, then served from a disk cache."""
