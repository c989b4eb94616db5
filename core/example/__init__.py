"""The synthetic example survey."""
