"""The mathematics, on Python integers and NumPy arrays. Nothing here imports Sage."""
