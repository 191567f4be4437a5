"""Main menu 4: rolling the base year."""
