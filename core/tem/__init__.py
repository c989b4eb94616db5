"""Ground transient electromagnetics with central and coincident loops."""
