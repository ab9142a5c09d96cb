"""A protocol of commands, one a line."""
