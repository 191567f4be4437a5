"""Main menu 7, 9, t and b: the planner's questions."""
