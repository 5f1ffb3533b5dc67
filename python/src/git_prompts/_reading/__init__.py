"""References, the places that need no git, and what every place shares."""
