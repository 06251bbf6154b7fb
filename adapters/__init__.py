"""The store, and every file format that is read or written."""
