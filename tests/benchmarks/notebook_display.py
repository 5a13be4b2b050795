"""What a notebook stores of a long song, and the processor time that making it takes.

A notebook asks for both the HTML and the picture. The libraries are loaded beforehand.
"""

import time
import warnings

import peers

import notewright as nw


def shown(score):
    start = time.process_time()
    size = len(score._repr_html_()) + len(score._repr_svg_())
    return size / 1e6, time.process_time() - start


def main():
    warnings.simplefilter("ignore", nw.NotewrightWarning)
    shown(nw.loads("| c e g |", "mascii"))
    songs = [nw.read(path) for path in peers.songs()]
    sizes, seconds = zip(*map(shown, songs), strict=True)
    print(
        f"{len(songs)} songs: {min(sizes):.2f} to {max(sizes):.2f} MB, "
        f"in {min(seconds):.1f} to {max(seconds):.1f} s"
    )
    densest = max(songs, key=lambda song: len(nw.note_array(song)))
    for times in (1, 19):
        score = nw.loads(nw.dumps(densest, "midi", times=times))
        shown(songs[0])  # as the last page drawn is remembered
        size, spent = shown(score)
        print(f"The densest, for {score.seconds / 60:.0f} minutes: {size:.2f} MB in {spent:.1f} s")


if __name__ == "__main__":
    main()
