"""Second stage: the table on a sheet, with what each row and column is labelled."""
