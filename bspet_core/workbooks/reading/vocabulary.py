"""What planners and their systems call sheets, columns and settings, in English, Spanish and Portuguese."""

from ..schema import ROLES
from .words import header_key, words

# Tiers are parted by " > ". When several columns match one field, the earlier tier wins.
_SPELLINGS = {
    "order": "order, orden, ordem > prod order, production order, work order, manufacturing order, job, op, of, orden producción, "
    "orden fabricación, orden trabajo, ordem produção > sales order, sales document, docnum, pedido, documento ventas, orden venta, so "
    "> document, documento",
    "product": "product, producto, produto > sku, material, artículo, artigo, part > item > description, descripción, descrição, item description",
    "quantity": "open qty, open quantity, qty to deliver, quantity to deliver, pending qty, pending quantity, remaining qty, remaining quantity, "
    "outstanding quantity, outstanding qty, cant pendiente, cantidad pendiente, pendiente, saldo, quantidade pendente, qtd pendente "
    "> quantity to produce, qty to produce, cantidad a producir > quantity, cantidad, quantidade > qty, order qty, order quantity, ordered, "
    "ordered qty, ordered quantity, qty ordered, quantity ordered, cant, cantidad orden, cantidad pedida, cant pedida, cantidad pedido, "
    "cantidad ordenada, cantidad solicitada, qtd, qtde, quantidade pedida > units, unidades",
    "delivered": "delivered, delivered qty, delivered quantity, qty delivered, quantity delivered, shipped, shipped qty, qty shipped, "
    "quantity shipped, entregado, entregada, cantidad entregada, cant entregada, despachado, cantidad despachada, quantidade entregue, entregue",
    "due": "due, entrega > due date, due time, deadline, delivery date, basic finish date, docduedate, required date, promised date, "
    "requested delivery date, fecha entrega, fecha prometida, fecha límite, fecha fin extrema, fecha vencimiento, vencimiento, "
    "fecha requerida, fecha compromiso, data entrega, prazo, prazo entrega, data limite > ship date, fecha despacho",
    "processing_time": "processing time, tiempo proceso > process time, duration, run time, production time, duración, tiempo producción, "
    "tiempo procesamiento, tempo processamento, tempo processo, duração > hours, horas",
    "customer": "customer, cliente > customer name, client, sold-to party, cardname, nombre cliente, solicitante",
    "release": "release, liberación > release date, release time, earliest start, material date, material available, available from, "
    "fecha liberación, fecha material, disponible desde, data liberação, liberação",
    "holding_cost": "holding cost, costo inventario > holding, holding rate, earliness cost, inventory cost, costo almacenamiento, "
    "coste almacenamiento, coste inventario, costo mantenimiento, custo estoque, custo armazenagem",
    "tardiness_cost": "tardiness cost, costo retraso > tardiness, tardiness rate, lateness cost, late cost, late penalty, coste retraso, "
    "costo tardanza, costo atraso, custo atraso",
    "weight": "weight, ponderación > tardiness weight, ponderação, peso",
    "frozen": "frozen, congelada, congelado",
    "line": "line, línea, linha > machine, work center, work centre, production line, resource, máquina, centro trabajo, puesto trabajo, "
    "línea producción, recurso, centro trabalho",
    "family": "family, familia > product family, group, product group, grupo",
    "rate": "rate, velocidad > production rate, run rate, speed, units per hour, units hour, tasa, tasa producción, ritmo, rendimiento, "
    "unidades por hora, unidades hora, taxa, taxa produção, velocidade",
    "from": "from, desde, de > origin, origen, origem, previous, anterior > start, inicio, start time, hora inicio, date, fecha, data",
    "to": "to, hasta, a, para, até > hacia, destination, destino, next, siguiente > end, fin, fim, end time, hora fin",
    "time": "time, tiempo, tempo > setup time, changeover time, duration, duración, tiempo cambio, tiempo alistamiento, tiempo preparación, "
    "tempo setup, tempo troca, hours, horas, minutes, minutos > setup, changeover",
    "cost": "cost, costo, coste, custo > setup cost, changeover cost, costo cambio, coste cambio, costo alistamiento, custo setup, custo troca",
    "day": "day, día > days, días, weekday, día semana",
    "reason": "reason, motivo > cause, causa, razón, description, descripción",
    "setting": "setting, parámetro, parameter, ajuste, parâmetro",
    "value": "value, valor",
}
_FORECAST_SPELLINGS = {
    "quantity": "forecast, forecast qty, demand, pronóstico, demanda, previsión, previsão",
    "due": "period end, period, fin periodo, periodo, fim período, date, fecha",
}
_CODE_WORDS = ["no", "n", "nr", "nro", "num", "number", "numero", "code", "cod", "codigo", "id"]

EITHER_ORDER_OR_PRODUCT = {"referencia", "reference", "ref"}

_SHEETS = {
    "orders": "orders, order book, open orders, pedidos, órdenes, ordens, cartera pedidos",
    "products": "products, items, rates, productos, artículos, produtos",
    "changeovers": "changeovers, changeover, setups, setup, changeover matrix, setup matrix, cambios, cambio, alistamientos, alistamiento, "
    "matriz cambios, trocas",
    "setup_times": "setup times, setup time, changeover times, changeover time, tiempos cambio, tiempo cambio, tiempos alistamiento, "
    "tiempos preparación, tempos setup, tempos troca",
    "setup_costs": "setup costs, setup cost, changeover costs, changeover cost, costos cambio, costo cambio, costes cambio, "
    "costos alistamiento, costos preparación, custos setup, custos troca",
    "forecast": "forecast, forecasts, pronóstico, pronósticos, previsión, previsiones, previsão",
    "shifts": "shifts, turnos, horario",
    "downtime": "downtime, paradas, paros",
    "settings": "settings, parameters, parámetros, ajustes, configuración, configurações",
}
_SETTINGS = {
    "start": "start, start date, start time, inicio, fecha inicio, comienzo",
    "current_product": "current product, producto actual, producto montado, produto atual",
    "holidays": "holidays, festivos, feriados",
    "time_zone": "time zone, zona horaria, fuso horário",
    "currency": "currency, moneda, moeda",
    "tardiness_ratio": "tardiness ratio, razón retraso",
    "setup_ratio": "setup ratio, razón cambio",
}
_REPORTS = {
    "summary": "summary, resumen",
    "schedule": "schedule, programa",
    "run_sheet": "run sheet, hoja turno",
    "lots": "lots, lotes",
    "blocks": "blocks, bloques",
    "late": "late orders, pedidos atrasados",
    "gantt": "gantt",
    "guide": "guide, guía",
}


def _by_key(spellings: dict[str, str]) -> dict[str, str]:
    return {header_key(spelling): name for name, listed in spellings.items() for spelling in listed.split(",")}


SHEET_NAMES, SETTING_NAMES, REPORT_NAMES = _by_key(_SHEETS), _by_key(_SETTINGS), _by_key(_REPORTS)
FORECAST_HEADERS = {header_key(spelling) for spelling in _FORECAST_SPELLINGS["quantity"].split(",")}


def _headers(role: str) -> dict[str, tuple[str, int]]:
    known: dict[str, tuple[str, int]] = {}
    for field in ROLES[role].fields:
        tiers = _SPELLINGS[field].split(" > ")
        if role == "forecast" and field in _FORECAST_SPELLINGS:
            tiers.append(_FORECAST_SPELLINGS[field])
        for tier, spellings in enumerate(tiers):
            for key in map(header_key, spellings.split(",")):
                known.setdefault(key, (field, 3 * tier + 1))
                if field in ("order", "product"):
                    # A code identifies a product more surely than a bare "Item", and a name less so.
                    rank = 3 * tier + (2 if tier == 0 else 0)
                    known |= {coded: (field, rank) for word in _CODE_WORDS for coded in (word + key, key + word)}
                    known |= dict.fromkeys((key + "name", "nombre" + key), (field, 3 * len(tiers)))
    if role == "products":
        known |= dict.fromkeys(EITHER_ORDER_OR_PRODUCT, ("product", 8))
    return known


_HEADERS = {role: _headers(role) for role in ROLES}
OPEN_QUANTITY_RANK = 1


def match_header(role: str, header: str) -> tuple[str, int] | None:
    """The field that `header` names in a sheet of this role, and its rank: the lower, the surer."""
    if found := _HEADERS[role].get(header_key(header)):
        return found
    parts = words(header[:200])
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
_UNIT_WORDS = {*PERIOD_WORDS, *PIECE_WORDS, "per", "por", "in", "en", "em", "and", "y"}
_FIELDS_WITH_UNITS = {"processing_time", "time", "rate", "holding_cost", "tardiness_cost", "due", "release"}


def role_by_name(name: str) -> str | None:
    parts = words(name)
    while parts and header_key(" ".join(parts)) not in SHEET_NAMES and parts[-1] in _UNIT_WORDS:
        parts.pop()
    return SHEET_NAMES.get(header_key(name)) or SHEET_NAMES.get(header_key(" ".join(parts)))
