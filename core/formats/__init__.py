"""Bytes in, frozen dataclasses out, and back. Formats are told apart by content."""
