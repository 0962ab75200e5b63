"""Frozen values that were wrong. Each is listed under Upgrading in the manual."""

CORRECTED = {}
"""By frozen file: the dotted path of each corrected value, and the words under Upgrading that explain it."""
