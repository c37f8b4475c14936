"""For each analysis, its document, plot panels and CSV rows; and the parts that they share."""
