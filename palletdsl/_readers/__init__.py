"""Files as people save them: text in any encoding, and tables."""
