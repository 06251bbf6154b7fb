"""Help and usage errors, in either language. The words of every option and argument are in this folder."""
