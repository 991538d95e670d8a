"""Headings that name a role outright. Other columns are found by their words and cells, in `candidates`."""

# ruff: noqa: SIM905  (long lists of names read better as words)

import re
import unicodedata
from collections.abc import Mapping, Sequence

from econlife.inputs.values.numbers import CODES

ASSET = """
    asset assetid assetnum assetnumber assetno assetcode assettag equipment equipmentid equipmentno
    equipmentnumber equnr eqnum unitid unitno unitnumber vehicle vehicleid vehicleno vehiclenumber fleetno
    fleetnumber machine machineid machineno assetname vehiclename unit functionallocation functionalloc
    tplnr
""".split()
# Each role's usual names in Maximo, SAP PM and fleet systems, most preferred first.
WORK_ORDERS = {
    "date": """
        date actualstartdate actualstart actstart bscstartdate basicstartdate basstartdate bscstart gstrp
        workdate servicedate repairdate orderdate workorderdate wodate startdate actfinish actualfinish
        actualfinishdate completiondate completeddate datecompleted completedat closeddate dateclosed
        basicfinishdate basicfindate postingdate invoicedate reportdate reporteddate createdon datum fecha
    """.split(),
    "asset": ASSET,
    "cost": """
        totalcost totalcosts totalrealcost totalactualcost totalactualcosts totalactcosts totsumactual
        acttotalcost actualtotalcost total totalamount actualcost actualcosts cost costs amount repaircost
        maintenancecost kosten
    """.split(),
    "labour": """
        labourcost laborcost labourcosts laborcosts actlabcost actuallaborcost actuallabourcost actuallabor
        actuallabour labour labor laborsubtotal
    """.split(),
    "materials": """
        materialcost materialscost materialcosts actmatcost actualmaterialscost actualmaterialcost partscost
        partcost sparepartscost materials parts spareparts partssubtotal
    """.split(),
    "services": """
        servicecost servicescost actservcost actualservicecost contractorcost outsidecost vendorcost
        subletcost externalcost services
    """.split(),
    "tools": "toolcost toolscost acttoolcost actualtoolcost".split(),
    "other": "othercost othercosts misccost".split(),
    "type": """
        worktype workordertype pmtype ordertype auart maintenancetype wotype repairtype servicetype type
    """.split(),
    "description": """
        description workdescription workorderdescription originalshorttext shorttext ktext
    """.split(),
    "order": """
        wonum workorder workordernumber workorderid workorderno order ordernumber orderid orderno aufnr wo
    """.split(),
    "currency": "currency currencycode waers".split(),
    "meter": """
        meter meterh meterhours meterreading hourmeter enginehours operatinghours smu odometer
        odometerreading mileage kilometres km
    """.split(),
    "in_service": [],
    "month": [],
    "period_months": ["periodmonths"],
}
REGISTER = {
    "in_service": """
        inservicedate inservice inservicefrom installdate installationdate installed commissioned
        commissioningdate startupdate acquisitiondate purchasedate
    """.split(),
    "asset": ["id", *ASSET],
    "class": "class assetclass equipmentclass category assettype objecttype type group model".split(),
    "price": "price replacementprice replacementcost replacecost purchaseprice acquisitionvalue".split(),
    "retired": """
        retired retireddate retirementdate disposaldate disposed solddate outofservicedate enddate
    """.split(),
} | {
    role: [role.replace("_", "")]
    for role in """
        price_paid model_year age status replacement_year life_years meter last_year_cost life_to_date_cost
        last_year_use department
    """.split()
}
SALES = {
    role: [role.replace("_", "")]
    for role in "sale_price age sale_date in_service model_year price_new class currency".split()
}


def key(name: str) -> str:
    """A column's name without case, accents, punctuation, its currency or a remark in brackets.

    A unit of time stays, so that "Labour (h)" is not taken for a cost, nor "Age (months)" for years.
    """
    remark = r"[(\[](?! *(?:h|hrs?|hours|days|months|%) *[)\]]).*?[)\]]"
    name = re.sub(rf"(?i)\b\w\(t\)|{remark}|[ _](?:{CODES})\s*$", "", unicodedata.normalize("NFKD", name))
    return "".join(letter for letter in name.casefold() if letter.isalnum())


def match(
    header: list[str], aliases: Mapping[str, Sequence[str]], chosen: Mapping[str, list[str]]
) -> dict[str, list[int]]:
    """Each role's columns: those the user named, or else those with its most preferred name."""
    keys = [key(name) for name in header]
    exact = [" ".join(name.split()).casefold() for name in header]
    roles: dict[str, list[int]] = {}
    for role, names in chosen.items():
        places = [exact.index(name.casefold()) for name in names if name.casefold() in exact]
        if places and len(places) == len(names):
            roles[role] = places
    taken = {place for places in roles.values() for place in places}
    for role, known in aliases.items():
        for alias in known if role not in chosen else ():
            if places := [place for place, found in enumerate(keys) if found == alias and place not in taken]:
                roles[role] = places
                break
    return roles
