"""Main menu 6: the regions and their base."""
