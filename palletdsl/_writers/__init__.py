"""Results for people and for other programs: summaries, drawings and files."""
