"""The Liquid that prompts use, with the results of liquidjs, which renders them in TypeScript.

python-liquid follows Ruby in how it divides, compares and prints, so it gives other text for everyday
templates. Where JavaScript's result cannot be had here, `refuse` says so by name.
"""
