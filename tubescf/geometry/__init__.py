"""The exact shape of a joint: its tubes, welds and toes. Nothing here knows of elements."""
