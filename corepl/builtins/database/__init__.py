"""What a program keeps and can ask about itself: clauses, flags and global state."""
