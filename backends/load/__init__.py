"""What a load needs a general solver for."""
