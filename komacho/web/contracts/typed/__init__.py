"""Terms that are typed on a page: inputs derived from their model, and the file that they come to."""
