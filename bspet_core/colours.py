"""Each product's colour, the same on screen and on paper."""

import re
import unicodedata
from collections import Counter

from .model.book import OrderBook
from .model.demand import catalogue

# No red in the palette: it is kept for lateness.
PALETTE = ("#6BA3D6", "#F2B04E", "#62C2A0", "#B79CE0", "#E5D663", "#6FCFE3", "#D9A3C2", "#A9C76B", "#C9A583", "#93A1F0")
LATE = "#E5383B"
DARK_TEXT, LIGHT_TEXT = "#000000", "#FFFFFF"

# Particular shades come first, so that "Sky blue" is sky. Each is a pattern for one whole word, with no accents.
_NAMED = {
    "sky|celestes?|cielo": "#8CC8F0",
    "navy|marino": "#27407A",
    "turquoise|turquesas?|teal|cyan|cian": "#3FBFC0",
    "sage|salvia": "#9DB58A",
    "olive|oliva": "#8A8F3C",
    "lime|lima": "#B5D94C",
    "brick|ladrillo|terracotta|terracota": "#B5573F",
    "burgundy|maroon|burdeos|granate|vinotinto": "#7D2840",
    "slate|pizarra|charcoal|anthracite|antracita": "#66727F",
    "magnolia|cream|crema|ivory|marfil": "#F3E7C6",
    "beige|beis|sand|arena": "#DCC7A1",
    "gold|golden|dorad[oa]s?|ochre|ocre": "#D4A72C",
    "silver|plata|platead[oa]s?": "#C3C8CE",
    "lilac|lavender|lila|lavanda": "#C3A8E3",
    "magenta|fuchsia|fucsia": "#C8449B",
    "black|negr[oa]s?": "#24262B",
    "white|blanc[oa]s?": "#FAFAF7",
    "gr[ae]y|gris|grises": "#9AA0A8",
    "red|roj[oa]s?": "#C4453C",
    "orange|naranjas?|anaranjad[oa]s?": "#F0913A",
    "yellow|amarill[oa]s?": "#F2D643",
    "green|verdes?": "#4FA862",
    "blue|azul|azules": "#3F7FD0",
    "purple|violet|morad[oa]s?|violetas?|purpura": "#8659B8",
    "pink|rosas?|rosad[oa]s?": "#F0A3C0",
    "brown|marron|marrones|cafe": "#8A5A3B",
}
_WORDS = [(re.compile(rf"(?<![a-z])(?:{words})(?![a-z])"), colour) for words, colour in _NAMED.items()]
_LIGHT = re.compile(r"\b(?:light|pale|clar[oa]s?)\b")
_DARK = re.compile(r"\b(?:dark|deep|oscur[oa]s?)\b")
_SHADES, _SHADE_STEP = 4, 0.13  # products named for one colour are told apart by this many shades, this far apart


def product_colours(book: OrderBook) -> dict[str, str]:
    """`#rrggbb` for each product: its own colour, else the one that it is named for, else the palette's next.

    Black and white are among them, so whatever is filled with one needs an outline, and `text_on` for its text.
    """
    colours: dict[str, str] = {}
    taken: Counter[str | None] = Counter()
    for name, product in sorted(catalogue(book).items()):
        if re.fullmatch(r"#[0-9A-Fa-f]{6}", product.colour):
            colours[name] = product.colour
            continue
        named = named_colour(name)
        if named:
            colours[name] = _mixed(named, text_on(named), _SHADE_STEP * (taken[named] % _SHADES))
        else:
            colours[name] = PALETTE[taken[None] % len(PALETTE)]
        taken[named] += 1
    return colours


def named_colour(text: str) -> str | None:
    """The colour that an English or Spanish word of the text names."""
    plain = unicodedata.normalize("NFKD", text.casefold()).encode("ascii", "ignore").decode()
    colour = next((colour for word, colour in _WORDS if word.search(plain)), None)
    if colour and _LIGHT.search(plain):
        return _mixed(colour, LIGHT_TEXT, 0.45)
    if colour and _DARK.search(plain):
        return _mixed(colour, DARK_TEXT, 0.35)
    return colour


def text_on(colour: str) -> str:
    """Black or white, whichever has the greater contrast with `colour` as WCAG measures it."""
    red, green, blue = (
        share / 12.92 if share <= 0.04045 else ((share + 0.055) / 1.055) ** 2.4
        for share in (channel / 255 for channel in bytes.fromhex(colour[1:]))
    )
    luminance = 0.2126 * red + 0.7152 * green + 0.0722 * blue
    return DARK_TEXT if (luminance + 0.05) / 0.05 >= 1.05 / (luminance + 0.05) else LIGHT_TEXT


def _mixed(colour: str, other: str, share: float) -> str:
    pairs = zip(bytes.fromhex(colour[1:]), bytes.fromhex(other[1:]), strict=True)
    return "#" + bytes(round(own + share * (added - own)) for own, added in pairs).hex().upper()
