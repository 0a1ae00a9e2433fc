"""The linear relaxation of the reduced model. Its duals are weights on the cells, which prove a bound."""
