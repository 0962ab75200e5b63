"""The languages that `reports` has a catalogue for."""

LANGUAGES = ("en", "zh")
