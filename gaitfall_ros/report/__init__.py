"""Private: self-contained HTML reports."""
