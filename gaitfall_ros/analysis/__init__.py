"""Private: offline measures of recordings."""
