"""Watches what a project's tests give to its decoders."""
