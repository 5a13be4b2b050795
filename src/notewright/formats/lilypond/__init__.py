"""LilyPond. Like a plug-in, it imports only public names: see docs/lilypond.md."""
