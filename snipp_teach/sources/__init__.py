"""Where problems come from: families, examples, formulas and files."""
