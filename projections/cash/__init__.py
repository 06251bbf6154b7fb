"""What is owed, due and booked."""
