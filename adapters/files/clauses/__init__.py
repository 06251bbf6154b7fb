"""Terms, rounds and forms in words: what each key is called, its value, and what differs between two."""
