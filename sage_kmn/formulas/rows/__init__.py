"""What the rows B^{1,s} need beyond the paper: their listing, their R, and type D_4^(3)."""
