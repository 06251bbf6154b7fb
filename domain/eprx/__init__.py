"""需給調整市場: the exchange's trading rules."""
