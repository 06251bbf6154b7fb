"""Keys, checkpoints and evidence bundles."""
