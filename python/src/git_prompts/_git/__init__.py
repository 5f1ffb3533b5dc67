"""Reads a ledger and its tags with the installed git."""
