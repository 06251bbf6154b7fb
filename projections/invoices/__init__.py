"""The invoice register, re-issues, and each category's kind of document."""
