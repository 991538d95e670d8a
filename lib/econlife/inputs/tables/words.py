"""What the words inside a heading mean, however they are joined: EQ_EQUIP_NO, InServiceCost, enghours."""

import re
from functools import cache

from econlife.inputs.values.months import plain
from econlife.inputs.values.numbers import CODES

UNKNOWN = "unknown"
# A word may have several meanings. One that joins two, such as "inservice", wins over its parts.
VOCABULARY = {
    "machine": """
        asset assets equipment equip equipt eqpt eqp eq equnr vehicle vehicles veh machine machinery
        mach unit fleet truck lorry bus car van tractor trailer rig apparatus device loader excavator
        forklift crane aircraft vessel vin plate licence license registration rego reg serial chassis
        fahrzeug maschine anlage gerat kennzeichen equipo vehiculo maquina placa matricula vehicule
        immatriculation equipement equipamento veiculo veicolo macchina targa voertuig kenteken fordon
        maskin pojazd оборудование 车辆 设备 設備 車両 장비 차량
    """,
    "id": """
        id ids identifier ident no nos num number nbr nr n code cd tag key ref reference name nummer
        numero codigo номер 编号 番号 번호 vin plate rego serial kennzeichen placa matricula targa kenteken
    """,
    "order": """
        order workorder wo wonum job ticket invoice inv ro po purchaseorder transaction trans txn
        request document doc receipt voucher notification line row record index auftrag orden factura
    """,
    "date": """
        date dt dte day time timestamp datetime when datum erdat budat fecha data дата 日期 日付 날짜 일자
    """,
    "begun": "start started begin open opened performed done actual",
    "ended": "finish finished complete completed completion close closed end",
    "year": "year years yr yrs fy fiscal jahr ano anno annee год 年 年度",
    "month": "month months mon mth mo monat mes mois месяц 月",
    "period": "period quarter qtr",
    "money": """
        cost costs amount amt spend spent spending expense expenses expenditure charge charges price
        paid fee fees value bill billed dollars unitcost unitprice kosten betrag preis costo coste
        costos importe precio valor custo cout montant prix importo prezzo bedrag kostnad belopp koszt
        kwota стоимость сумма затраты 金额 金額 费用 費用 成本 비용 금액 val debit cents
    """,
    "price": "price preis precio prix prezzo",
    "total": "total totals tot ttl grand overall sum net gross extended ext gesamt summe 合计 合計",
    "upkeep": """
        maintenance maint mtce mnt repair repairs upkeep service servicing work operating running
        reparatur wartung instandhaltung mantenimiento reparacion manutencao entretien pm cm preventive
        corrective
    """,
    "labour": "labour labor lab lbr wage wages lohn",
    "materials": """
        material materials matl mat part parts spare spares tire tires tyre tyres supplies shopsupplies
        consumables
    """,
    "services": "services commercial contractor contract vendor outside sublet external outsourced comm",
    "tools": "tool tools",
    "other": "other misc miscellaneous sundry internal inhouse additional",
    "fuel": "fuel diesel petrol gas gasoline energy electricity",
    "tax": "tax taxes vat gst incl inc including mwst",
    "hours": "hours hour hrs hr h stunden horas heures",
    "quantity": """
        quantity qty count gallons gal litres liters volume days minutes mins duration downtime weight
        percent pct
    """,
    "rate": "rate per each average avg mean unitcost unitprice hourly",
    "estimate": """
        estimate estimated est planned plan budget budgeted quote quoted forecast projected expected
        plnd plnnd estat appr approved reserve
    """,
    "cumulative": "cumulative cum accumulated ltd lifetodate todate lifetime ytd runningtotal balance",
    "meter": """
        meter metre hourmeter odometer odo mileage miles mile km kms kilometres kilometers kilometre smu
        smr reading enginehours enghours enghrs operatinghours runninghours machinehours kilometerstand
        kilometraje
    """,
    "class": "class category cat type group kind family segment classification typ tipo klasse",
    "description": "description descr desc text shorttext comment comments note notes remarks details",
    "make": "make manufacturer brand mfr",
    "model": "model",
    "built": "modelyear built build manufactured manufacture mfg vintage baujahr made",
    "start": """
        inservice inserv intoservice install installed installation commission commissioned
        commissioning startup purchase purchased acquire acquired acquisition acq bought delivery
        delivered received capitalised capitalized original orig initial historical firstregistration
        anschaffung anschaffungs inbetriebnahme compra achat acquistn
    """,
    "gone": """
        retire retired retirement dispose disposed disposal sold outofservice decommission
        decommissioned scrapped withdrawn deactivation validto
    """,
    "sale": "sale sales sold selling resale auction proceeds hammer disposal bid winning",
    "worth": """
        book residual salvage depreciation depreciated market insured nbv revenue income assetvalue
        vehiclevalue equipmentvalue
    """,
    "replacement": "replacement replace repl renewal new",
    "age": "age alter edad",
    "life": "life lifespan lifecycle useful",
    "last": "last previous prior annual yearly annually latest",
    "clerical": """
        next due target warranty expiry expiration export exported modified updated changed extract
        change
    """,
    "currency": "currency curr waers wahrung moneda crcy ccy",
    "status": "status state active",
    "event": "event failed failure censored censor",
    "department": "department dept division agency bureau abteilung departamento departement",
    "site": "site depot plant location garage region branch yard costcenter costcentre standort",
    # Things that have codes of their own, which are not machines.
    "attribute": """
        department dept division site depot plant location shop workshop garage region area zone center
        centre ctr costcenter costcentre account acct gl fund element business owner driver operator
        employee emp technician tech mechanic planner manager user by supplier customer priority shift
        crew system component task activity operation reason cause problem fault vmrs sku item measure
        uom parent rule week card zip city phone source project coarea
    """,
    "filler": "of the in at on for to and a de del da do du la real act unique current "
    + CODES.replace("|", " "),
}

# Lengths in letters, for finding known words inside a longer one. All are set by judgement.
LONGEST_SPLIT = 40  # a run of this many is not split
SHORTEST_ENDING = 4  # of the word that ends a compound
SHORTEST_ENDING_NOT_ASCII = 2  # the same in other scripts, whose words may be two characters
SHORTEST_INSIDE = 3  # of a word inside a longer one, but for the few below
SHORT_ENDINGS = ("id", "no", "nr", "dt", "eq", "wo", "fy", "of", "km", "yr")


def _meanings_by_word() -> dict[str, set[str]]:
    meanings: dict[str, set[str]] = {}
    for meaning, words in VOCABULARY.items():
        for word in plain(words).split():
            meanings.setdefault(word, set()).add(meaning)
    return meanings


MEANINGS = _meanings_by_word()


def _tokens(heading: str) -> list[str]:
    """A heading's runs of letters, parted at capitals, with signs such as # and % spelled out."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})", " ", heading)
    spaced = spaced.replace("#", " number ").replace("%", " percent ")
    spaced = re.sub(r"(?i)/ ?(?=(h|hr|hour|km|mi|mile|unit|l|gal)\b)", " per ", spaced)
    return re.findall(r"[^\W\d_]+", plain(spaced))


def _split(token: str) -> list[str] | None:
    """A run of letters as known words, the longest first."""
    if not token:
        return []
    for end in range(len(token), 0, -1):
        word = token[:end]
        may_be_inside = end >= SHORTEST_INSIDE or word in SHORT_ENDINGS or not word.isascii()
        if word in MEANINGS and may_be_inside and (rest := _split(token[end:])) is not None:
            return [word, *rest]
    return None


def _words(token: str) -> list[str]:
    if token in MEANINGS:
        return [token]
    if len(token) < LONGEST_SPLIT and (words := _split(token)):
        return words
    # A compound is named by its end: Materialkosten is a cost.
    shortest = SHORTEST_ENDING if token.isascii() else SHORTEST_ENDING_NOT_ASCII
    for start in range(1, len(token) - shortest + 1):
        if token[start:] in MEANINGS:
            return [*(_split(token[:start].removesuffix("s")) or [token[:start]]), token[start:]]
    return [token]


@cache
def meanings_of(heading: str) -> frozenset[str]:
    """The keys of VOCABULARY that a heading's words belong to, with UNKNOWN for any other word."""
    words = [word for token in _tokens(heading) for word in _words(token)]
    found: set[str] = set()
    while words:
        length = next((n for n in (3, 2) if len(words) >= n and "".join(words[:n]) in MEANINGS), 1)
        found |= MEANINGS.get("".join(words[:length]), {UNKNOWN})
        del words[:length]
    return frozenset(found - {"filler"})
