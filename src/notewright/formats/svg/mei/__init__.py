"""A page as MEI, which is Verovio's own language and so can ask for all that it draws."""
