"""Main menu 1: the stored results, as charts and tables."""
