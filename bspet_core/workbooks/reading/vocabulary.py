"""Which sheet, column or setting a name stands for."""

from ..schema import ROLES
from . import spellings
from .words import header_key, words

EITHER_ORDER_OR_PRODUCT = {"referencia", "reference", "ref"}


def _by_key(names: dict[str, str]) -> dict[str, str]:
    return {header_key(spelling): name for name, listed in names.items() for spelling in listed.split(",")}


SHEET_NAMES = _by_key(spellings.SHEETS)
SETTING_NAMES = _by_key(spellings.SETTINGS)
REPORT_NAMES = _by_key(spellings.REPORTS)
FORECAST_HEADERS = {header_key(spelling) for spelling in spellings.FORECAST_FIELDS["quantity"].split(",")}


def _headers(role: str) -> dict[str, tuple[str, int]]:
    known: dict[str, tuple[str, int]] = {}
    for field in ROLES[role].fields:
        tiers = spellings.FIELDS[field].split(">")
        if role == "forecast" and field in spellings.FORECAST_FIELDS:
            tiers.append(spellings.FORECAST_FIELDS[field])
        for tier, listed in enumerate(tiers):
            for key in map(header_key, listed.split(",")):
                known.setdefault(key, (field, 3 * tier + 1))
                if field in ("order", "product"):
                    # A code identifies a product more surely than a bare "Item", and a name less so.
                    rank = 3 * tier + (2 if tier == 0 else 0)
                    known |= {
                        coded: (field, rank) for word in spellings.CODE_WORDS for coded in (word + key, key + word)
                    }
                    known |= dict.fromkeys((key + "name", "nombre" + key), (field, 3 * len(tiers)))
    if role == "products":
        known |= dict.fromkeys(EITHER_ORDER_OR_PRODUCT, ("product", 8))
    return known


_HEADERS = {role: _headers(role) for role in ROLES}
OPEN_QUANTITY_RANK = 1


def match_header(role: str, header: str) -> tuple[str, int] | None:
    """The field that `header` names in a sheet of this role, and its rank: the lower, the surer."""
    parts = words(header[:200])
    if found := _HEADERS[role].get(header_key(header)):
        return None if found[0] == "weight" and _MASS_WORDS & set(parts) else found
    if role == "changeovers" and len(parts) > 1:  # from_colour, Producto destino
        for part in (parts[0], parts[-1]):
            field, rank = _HEADERS[role].get(part, ("", 0))
            if field in ("from", "to") and rank < 7 and part not in ("a", "de"):
                return field, rank + 1
        if parts[0] in ("de", "a"):
            return "from" if parts[0] == "de" else "to", 2
    for length in range(len(parts) - 1, 0, -1):  # a unit without brackets: setup_time_min, Holding cost per unit
        if parts[length] not in _UNIT_WORDS:
            break
        found = _HEADERS[role].get(header_key(" ".join(parts[:length])))
        if found and found[0] in _FIELDS_WITH_UNITS:
            return found
    return None


PERIOD_WORDS = {
    word: period
    for period, listed in {
        "h": "h hr hrs hour hours hora horas",
        "min": "min mins minute minutes minuto minutos",
        "s": "s sec secs second seconds seg segundo segundos",
        "days": "d day days dia dias",
    }.items()
    for word in listed.split()
}
PIECE_WORDS = {"u", "un", "und", "unit", "units", "unidad", "unidades", "unidade", "piece", "pc", "pieza", "each"}
_MASS_WORDS = {"kg", "kgs", "g", "lb", "lbs", "t", "ton", "tons", "tonnes"}
_UNIT_WORDS = {*PERIOD_WORDS, *PIECE_WORDS, "per", "por", "in", "en", "em", "and", "y"}
_FIELDS_WITH_UNITS = {"processing_time", "time", "rate", "holding_cost", "tardiness_cost", "due", "release"}


def role_by_name(name: str) -> str | None:
    parts = words(name)
    while parts and header_key(" ".join(parts)) not in SHEET_NAMES and parts[-1] in _UNIT_WORDS:
        parts.pop()
    return SHEET_NAMES.get(header_key(name)) or SHEET_NAMES.get(header_key(" ".join(parts)))
