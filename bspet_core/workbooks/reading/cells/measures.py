"""The words of units: lengths of time, and what is counted."""

from typing import NamedTuple

from .words import word_set


def _by_word(listed: dict[str, str]) -> dict[str, str]:
    return {word: name for name, spellings in listed.items() for word in spellings.split()}


PERIODS = _by_word(
    {
        "h": "h hr hrs hs hour hours hora horas hourly stunde stunden heure heures ore godz godzin godzine godziny",
        "min": "min mins minute minutes minuto minutos minuten minuti minut minuty",
        "s": "s sec secs second seconds seg segs segundo segundos sek sekunde sekunden secondes sekund sekundy",
        "ms": "ms",
        "days": "d day days dia dias daily diario diaria tage jour jours giorno giorni dni dzien",
        "weeks": "week weeks wk wks semana semanas sem weekly semanal kw cw",
        "months": "month months mes meses monthly mensual mensal",
        "years": "year years yr ano anos annual anual yearly",
        "shifts": "shift shifts turno turnos jornada jornadas schicht schichten zmiana zmiane zmiany",
    }
)
LONG_PERIODS = ("weeks", "months", "years")  # of working or of calendar time? They are asked, not assumed
MULTIPLES = {
    word: float(size)
    for word, size in _by_word(
        {
            "12": "dozen dozens doz docena docenas duzia duzias",
            "100": "hundred hundreds ciento cientos cien cento centena",
            "1000": "k thousand thousands mil miles millar millares milhar milhares milheiro milheiros",
            "1000000": "million millions millon millones milhao milhoes",
        }
    ).items()
}
# Trade shorthand, spelt out.
SHORTHAND = {
    **dict.fromkeys(("uph", "pph", "bph", "cph", "jph", "sph"), "units / h"),
    **dict.fromkeys(("upm", "ppm", "bpm", "cpm", "spm"), "units / min"),
    **{
        "tph": "t / h",
        "kgh": "kg / h",
        "kgph": "kg / h",
        "lph": "l / h",
        "lpm": "l / min",
        "mpm": "m / min",
        "fpm": "ft / min",
    },
}
# As SAP and the UN's list write them. They count only alone, and in capitals.
CODES = {"TO": "t", "TNE": "t", "STD": "h", "HUR": "h", "KAR": "box", "PAK": "pack"}
PER = {"/", "per", "por", "pro", "je", "cada", "every", "a", "an", "x", "al"}
WHOLE_JOB = word_set(
    "order orders job pedido orden ordem op changeover change setup cambio troca alistamiento preparacion"
)
BATCHES = word_set("batch batches lot lots lote lotes run corrida batelada cycle cycles ciclo ciclos")
TIME_NAMES = word_set(
    """ct time times tiempo tiempos tempo tempos cycle ciclo ciclos takt duration duracion duracao smv sam zeit taktzeit
    zykluszeit stuckzeit dauer temps czas"""
)
RATE_NAMES = word_set("rate rates speed speeds output velocidad velocidades ritmo tasa rendimiento velocidade taxa")
FRACTIONS = {"half": 0.5, "media": 0.5, "medio": 0.5, "meia": 0.5, "quarter": 0.25, "cuarto": 0.25}
# Words that say nothing about the size of a unit.
FILLERS = word_set(
    """in en em of de del do da la el the and y e working work worked laborable laborables laborales habil habiles uteis
    util trabajo standard std estandar padrao approx aprox est estimated estimado estimada planned total decimal
    decimals decimales net nominal avg average media promedio max machine maquina line linea linha late early retraso
    atraso optional opcional"""
)


class Counted(NamedTuple):
    """What a quantity counts: `times` of a `noun`, which measures `size` of its dimension's base unit."""

    noun: str
    dimension: str = "count"
    size: float = 1.0
    times: float = 1.0


GENERIC = "unit"
_PHYSICAL = {
    "mass": {
        "mg": 1e-6,
        "g gr grs gram grams gramo gramos grama gramas": 1e-3,
        "kg kgs kgm kilo kilos kilogram kilograms kilogramo kilogramos quilo quilos": 1.0,
        "t tn tm mt ton tons tonne tonnes tonelada toneladas": 1000.0,
        "lb lbs pound pounds libra libras": 0.45359237,
        "oz ounce ounces": 0.028349523125,
    },
    "volume": {
        "ml cc": 1e-3,
        "cl": 1e-2,
        "l lt lts ltr litre litres liter liters litro litros": 1.0,
        "hl hectolitre hectolitres hectolitro hectolitros": 100.0,
        "m3 kl": 1000.0,
        "gal gallon gallons galon galones galao galoes": 3.785411784,
    },
    "length": {
        "mm": 1e-3,
        "cm": 1e-2,
        "m mts mtr metre metres meter meters metro metros": 1.0,
        "km": 1000.0,
        "ft foot feet pies": 0.3048,
        "yd yds yard yards yarda yardas": 0.9144,
    },
    "area": {"cm2": 1e-4, "m2 sqm": 1.0, "ft2 sqft": 0.09290304},
}
_NOUNS = {
    GENERIC: "u un und unds unid ud uds unit units unidad unidades unidade unitario each ea item items",
    "piece": "piece pieces pc pcs pce pz pzs pza pzas pieza piezas peca pecas part parts st stk stuck szt",
    "box": "box boxes case cases cs carton cartons ctn caja cajas cj cjs caixa caixas cx",
    "pallet": "pallet pallets pal palet palets pale pales palete paletes tarima tarimas estiba estibas",
    "pack": "pack packs paquete paquetes pacote pacotes fardo fardos",
    "bottle": "bottle bottles botella botellas garrafa garrafas frasco frascos jar jars envase envases",
    "can": "can cans tin tins lata latas",
    "bag": "bag bags sack sacks bolsa bolsas saco sacos bulto bultos",
    "drum": "drum drums barrel barrels tambor tambores bidon bidones",
    "roll": "roll rolls reel reels rollo rollos rolo rolos bobina bobinas",
    "sheet": "sheet sheets hoja hojas pliego pliegos folha folhas",
    "pair": "pair pairs par pares",
}
COUNTED = {word: Counted(noun) for word, noun in _by_word(_NOUNS).items()} | {
    word: Counted(spellings.split()[0], dimension, size)
    for dimension, sizes in _PHYSICAL.items()
    for spellings, size in sizes.items()
    for word in spellings.split()
}
OUTER_PACKS = ("box", "pallet", "pack")
UNIT_WORDS = {*PERIODS, *MULTIPLES, *SHORTHAND, *COUNTED, *PER, "in", "en", "em", "and", "y"}
