"""The sheet as a picture, drawn from our MusicXML."""
