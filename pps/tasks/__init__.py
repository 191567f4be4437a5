"""What a user does, a folder for each subject. The command line, the menus and the API all call these."""
