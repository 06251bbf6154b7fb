"""What a bundle holds for people: its front page, its detailed report, its workbook and its static checker."""
