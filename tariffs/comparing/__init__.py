"""What differs between two versions of a study's tables, or between the charges of two runs."""
