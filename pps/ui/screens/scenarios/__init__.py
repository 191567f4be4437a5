"""Main menu 2 and 8: the list of scenarios, the form that defines one, and its draws."""
