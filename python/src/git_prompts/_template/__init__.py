"""Checks values against a prompt's inputs, and fills its texts."""
