"""Requests for providers' SDKs, by the rules of `src/formats/providers`, and their answers."""
