"""The algorithms, one idea a file. They know nothing of drawing, files or widgets."""
