"""The one reader of users' text and spreadsheet tables."""
