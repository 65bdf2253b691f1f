"""Cells that hold one of a few words: yes or no, and colours."""

import re

from ...grid import Cell
from .words import as_text, plain, word_set

_YES = word_set(
    """yes y si s sim true verdadero verdadeiro ok 1 ✓ ✔ allowed permitido capable apto apta ja oui tak wahr active
    activo activa ativo ativa running operativa"""
)
_NO = word_set(
    """no n nao false falso 0 ✗ ✘ forbidden prohibido proibido never nunca nein non nie falsch inactive inactivo
    inactiva inativo inativa blocked bloqueado bloqueada"""
) | {"not allowed", "no apto", "out of service", "fuera de servicio"}
CROSS = "x"  # a tick in a list, but a ban among changeover times

_COLOURS = {
    "#1a1a1a": "black, negro, negra, preto",
    "#ffffff": "white, blanco, blanca, branco",
    "#8c8c8c": "grey, gray, gris, cinza",
    "#c0c0c0": "silver, plata, plateado, prata",
    "#d62728": "red, rojo, roja, vermelho",
    "#800020": "maroon, burgundy, granate, burdeos, vinotinto",
    "#ff7f0e": "orange, naranja, laranja",
    "#f2d024": "yellow, amarillo, amarilla, amarelo",
    "#d4af37": "gold, oro, dorado, dourado",
    "#2ca02c": "green, verde",
    "#90d080": "light green, lime, verde claro, lima",
    "#1b5e20": "dark green, verde oscuro",
    "#808000": "olive, oliva",
    "#17becf": "cyan, turquoise, teal, cian, turquesa",
    "#1f5fbf": "blue, azul",
    "#87ceeb": "sky blue, light blue, celeste, azul claro, azul cielo",
    "#14285a": "navy, navy blue, dark blue, azul marino, azul oscuro",
    "#8e44ad": "purple, violet, morado, violeta, purpura, lila, roxo",
    "#d6249f": "magenta, fuchsia, fucsia",
    "#f7a1c4": "pink, rosa, rosado",
    "#8c564b": "brown, marron, cafe, marrom",
    "#e8dcc0": "beige, cream, ivory, crema, marfil",
}
_COLOUR_NAMES = {name: code for code, names in _COLOURS.items() for name in names.split(", ")}


def yes_or_no(cell: Cell) -> bool | None:
    word = plain(as_text(cell))
    return True if word in _YES else False if word in _NO else None


def is_cross(cell: Cell) -> bool:
    return isinstance(cell, str) and cell.strip().lower() in (CROSS, "×")


def is_tick(cell: Cell) -> bool:
    return is_cross(cell) or cell in ("✓", "✔")


def is_not_applicable(cell: Cell) -> bool:
    return cell is None or (isinstance(cell, str) and plain(cell).strip() in ("-", "–", "—", "--", "n/a", "na", "n.a."))


def forbids(cell: Cell) -> bool:
    """Whether a cell among changeover times or costs says that there is no such changeover."""
    return is_cross(cell) or (isinstance(cell, str | bool) and as_text(cell) != "0" and yes_or_no(cell) is False)


def colour_code(cell: Cell) -> str | None:
    """`#rrggbb` for a code or a common name."""
    word = plain(as_text(cell))
    if re.fullmatch("#[0-9a-f]{3}", word):
        return "#" + "".join(2 * digit for digit in word[1:])
    return "#" + word[-6:] if re.fullmatch("#?[0-9a-f]{6}", word) else _COLOUR_NAMES.get(word)
