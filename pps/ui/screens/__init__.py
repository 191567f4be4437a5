"""The start screen, the main menu, and a folder for each subject."""
