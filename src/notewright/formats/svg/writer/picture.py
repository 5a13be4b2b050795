"""Put Verovio's pages and the credits together as one SVG that any viewer can show."""

import re
from html import escape
from textwrap import wrap

_FONTS = "Times, 'Times New Roman', 'Liberation Serif', FreeSerif, serif"
_SIZE = re.compile(r'<svg[^>]*? width="(\d+)px" height="(\d+)px"')
_MARGIN = 23  # pixels, as are the sizes of type below
_LINE_SPACING = 1.25
_LETTERS_IN_A_LINE = 120

# Verovio sets signs within text in a music font, which viewers other than browsers do not load.
_MUSIC_TEXT = re.compile(r'<tspan font-family="Leipzig" font-size="(\d+)px"[^>]*>([^<]*)')
_PLAIN_SIGNS = str.maketrans(
    {
        "\uea64": "♭",
        "\uea65": "♮",
        "\uea66": "♯",
        "\uea67": "♯♯",
        "\uea68": "♭♭",
        "\ue260": "♭",
        "\ue261": "♮",
        "\ue262": "♯",
        "\ue263": "♯♯",
        "\ue264": "♭♭",
        "\ueca2": "\U0001d15d ",
        "\ueca3": "\U0001d15e ",
        "\ueca5": "♩",
        "\ueca7": "♪",
        "\ueca9": "\U0001d161",
        "\uecab": "\U0001d162",
        "\uecb7": ".",
        "\ue551": "‿",
    }
)
_MUSIC_FONT_SCALE = 0.5625  # of text to the signs that stand in it
_SPACE_IN_TEXT = re.compile(r"(<text\b[^>]*>|</tspan>|<tspan\b[^>]*>)\n\s*(?=<)")
_STAFF = re.compile(r'class="staff" data-n="(\d+)".*?(?=class="staff"|\Z)', re.DOTALL)
_KEY_SIGN = re.compile(r'<g [^>]*class="keyAccid">.*?</g>', re.DOTALL)


def compose(pages: list[str], credits: dict[str, list[str]]) -> str:
    """The pages below one another on white, as a viewer's own background may be dark.

    `credits` holds the texts of each kind of MusicXML credit.
    """
    sizes = [(int(found[1]), int(found[2])) for page in pages if (found := _SIZE.search(page))]
    width = max(page_width for page_width, _ in sizes)
    parts: list[str] = []

    def write(texts: list[str], top: float, size: int, anchor: str) -> float:
        x = {"start": _MARGIN, "middle": width // 2, "end": width - _MARGIN}[anchor]
        for line in (line for text in texts for line in text.strip().split("\n")):
            for row in wrap(line, _LETTERS_IN_A_LINE * 15 // size) or [""]:
                top += size * _LINE_SPACING
                place = f'x="{x}" y="{top:.0f}" font-size="{size}" text-anchor="{anchor}"'
                parts.append(f'<text {place} font-family="{_FONTS}">{escape(row)}</text>\n')
        return top

    titles = credits.get("title", [])
    top = write(titles[1:], write(titles[:1], 8, 26, "middle"), 17, "middle")
    top = max(
        write(credits.get("lyricist", []), top, 15, "start"),
        write(credits.get("composer", []), top, 15, "end"),
    )
    for page, (_, height) in zip(pages, sizes, strict=True):
        parts.append(f'<g transform="translate(0 {top:.0f})">\n{_portable(page)}</g>\n')
        top += height
    top = write(credits.get("words", []), top, 16, "start")
    height = round(write(credits.get("rights", []), top, 12, "middle")) + 10
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
        f'viewBox="0 0 {width} {height}">\n<rect width="100%" height="100%" fill="white"/>\n'
        f"{''.join(parts)}</svg>\n"
    )


def without_keys(page: str, staves: set[int]) -> str:
    def bare(staff: re.Match[str]) -> str:
        return _KEY_SIGN.sub("", staff[0]) if int(staff[1]) in staves else staff[0]

    return _STAFF.sub(bare, page)


def _portable(page: str) -> str:
    def plain(found: re.Match[str]) -> str:
        size = round(int(found[1]) * _MUSIC_FONT_SCALE)
        signs = found[2].replace(" ", "").translate(_PLAIN_SIGNS)
        return f'<tspan font-size="{size}px">{signs}'

    page = _SPACE_IN_TEXT.sub(r"\1", _MUSIC_TEXT.sub(plain, page))
    page = page.replace("<text ", '<text xml:space="preserve" ')
    return page.replace('font-family="Times, serif"', f'font-family="{_FONTS}"')
