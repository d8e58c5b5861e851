"""The offline manual: the Markdown of docs/, made into HTML pages when it is first needed."""
