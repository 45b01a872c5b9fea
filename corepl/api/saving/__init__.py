"""Writing a program to a file without losing anything: of the file, or of the program."""
