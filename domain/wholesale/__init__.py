"""The wholesale tender: its auction, and the supply, damages and certificates of its contracts."""
