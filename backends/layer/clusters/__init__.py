"""The methods of Ribeiro and Lorena, which cut the conflict graph into clusters and price what joins them."""
