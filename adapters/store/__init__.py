"""Events on SQLite or PostgreSQL."""
