"""The crystals B^{r,s} with r > 1 of classical type B, C or D, on Lusztig data."""
