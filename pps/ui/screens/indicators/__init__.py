"""Main menu 5: defining indicators."""
