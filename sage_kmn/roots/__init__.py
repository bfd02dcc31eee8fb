"""Root systems, dominant weights and classical characters, on plain integers."""
