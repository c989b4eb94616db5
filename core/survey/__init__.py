"""Stored surveys: files by content hash, a log of edits, and the data at a revision."""
