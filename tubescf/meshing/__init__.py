"""The sweep mesher: from the exact shape to a checked mesh."""
