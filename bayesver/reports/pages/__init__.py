"""What each report holds. A module gives its result's `pictures` by name, the main one first, and its `page`."""
