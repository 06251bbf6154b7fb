"""The one layer that reads tables and contract files, in whatever form they were saved."""
