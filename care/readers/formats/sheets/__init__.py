"""What calamine does not report of a workbook's sheets, found in each kind of file."""
