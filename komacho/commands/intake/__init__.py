"""From what files offer to the events of one import."""
