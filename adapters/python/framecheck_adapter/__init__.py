"""The adapter for `python` subjects. It needs only the standard library."""
