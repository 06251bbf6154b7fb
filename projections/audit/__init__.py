"""Why figures moved, and whether the events still give them."""
