"""Main menu 3: base-year data, typed into a grid or read from files, and what is stored."""
