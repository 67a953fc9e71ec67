"""What people read: advice in plain words, the HTML report and the workbook."""
