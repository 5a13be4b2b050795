"""How many signs of each kind survive MusicXML to MusicXML, and whether the result is valid.

The scores are those of music21's corpus but for its early music, or the files of a folder given.
"""

import sys
import warnings
import zipfile
from collections import Counter

import peers
from lxml import etree
from musicxml_schema import schema_faults

import notewright as nw

KINDS = {
    "articulations": "//articulations/*",
    "chord symbols": "//harmony",
    "cue and hidden notes": "//note[pitch and (cue or @print-object='no')]",
    "dynamics": "//dynamics",
    "fingerings": "//fingering",
    "graces": "//grace",
    "hairpins": "//wedge[@type!='stop' and @type!='continue']",
    "lyrics": "//lyric[normalize-space(text)]",
    "metronome marks": "//metronome",
    "slurs": "//slur[@type='start']",
    "ties": "//tied[@type='start']",
    "tremolos": "//tremolo",
    "words": "//words[normalize-space()]",
}


def document_in(path):
    if path.suffix != ".mxl":
        return path.read_bytes()
    with zipfile.ZipFile(path) as archive:
        index = etree.fromstring(archive.read("META-INF/container.xml"))
        return archive.read(index.find(".//rootfile").get("full-path"))


def counts(document):
    root = etree.fromstring(document, etree.XMLParser(resolve_entities=False))
    return Counter({kind: len(root.xpath(path)) for kind, path in KINDS.items()})


def main():
    warnings.simplefilter("ignore")
    scores = peers.printed_scores()
    given, kept, valid = Counter(), Counter(), 0
    for path in scores:
        ours = nw.dumps(nw.read(path), "musicxml")
        valid += not schema_faults(ours)
        before = counts(document_in(path))
        given += before
        kept += before & counts(ours.encode())
    for kind in given:
        print(f"{kind}: {peers.share(kept[kind], given[kind])}")
    print(f"All signs: {peers.share(kept.total(), given.total())}")
    print(f"Valid: {peers.share(valid, len(scores))}")
    sys.exit(valid < len(scores))


if __name__ == "__main__":
    main()
