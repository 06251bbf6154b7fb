"""Banks' statements."""
