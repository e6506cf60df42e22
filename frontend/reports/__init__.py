"""PDFs and workbooks for people to keep. `document`, `pdf`, `dates` and `sheets` need neither Django nor a database."""
