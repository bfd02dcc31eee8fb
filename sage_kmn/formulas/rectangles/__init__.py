"""The crystals B^{r,s} of type A_n^(1), on the counts of letters in each row."""
