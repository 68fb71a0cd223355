"""Results for people: text that fits 80 columns, CSV, and pages with pictures."""
