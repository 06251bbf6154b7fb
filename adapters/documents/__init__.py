"""Documents and files that leave the ledger: PDF, JP PINT, workbooks, 全銀, journals and calendars."""
