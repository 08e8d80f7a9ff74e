"""What headers and dates are called, in English and other common European languages."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

_MONTH_NAMES = (
    "january januar janvier enero gennaio janeiro januari janner styczen",
    "february februar fevrier febrero febbraio fevereiro februari luty",
    "march marz maerz mrz mars marzo marco maart mrt marts marzec",
    "april avril abril aprile kwiecien",
    "may mai mayo maggio maio mei maj",
    "june juni juin junio giugno junho czerwiec",
    "july juli juillet julio luglio julho lipiec",
    "august aout agosto augustus augusti sierpien",
    "september septembre septiembre settembre setembro wrzesien",
    "october oktober octobre octubre ottobre outubro pazdziernik",
    "november novembre noviembre novembro listopad",
    "december dezember decembre diciembre dicembre dezembro desember grudzien",
)
MONTHS = {
    spelling: month
    for month, names in enumerate(_MONTH_NAMES, start=1)
    for name in names.split()
    for spelling in (name, name[:3], name[:4])
    if spelling != "jui"  # juin or juillet
}
_WEEKDAY_NAMES = (
    "monday montag lundi lunes mon mo",
    "tuesday dienstag mardi martes tues tue di",
    "wednesday mittwoch mercredi miercoles wed mi",
    "thursday donnerstag jeudi jueves thurs thur thu do",
    "friday freitag vendredi viernes fri fr",
    "saturday samstag samedi sabado sat sa",
    "sunday sonntag dimanche domingo sun so",
)
WEEKDAYS = {name: day for day, names in enumerate(_WEEKDAY_NAMES) for name in names.split()}
UNITS = {
    "day": "day|days|d|tag|jour|dia|giorno|dag",
    "week": "week|weeks|w|wk|cw|kw|woche|kalenderwoche|semaine|semana|settimana|uke|vecka|uge",
    "month": "month|months|m|mo|mnth|mth|monat|mois|mes|mese|maand|maned|manad",
    "quarter": "quarter|q|qtr|quartal|trimestre|kwartaal|kvartal",
    "year": "year|years|yr|fy|jahr|annee|ano|anno|jaar|ar",
    "period": "period|periods|t|periode|periodo|time|step",
}
DATE = r"\w*(date|datum)|datetime|timestamp|ds|dt|fecha|data|dato|yearmonth|yearweek|yyyy\w+"
DATE_FILLERS = (
    "st|nd|rd|th|er|de|del|of|c|e|ending|starting|commencing|年|月|日|"
    "(mon|tues?|wed(nes)?|thu(rs)?|fri|sat(ur)?|sun)(day)?"
)

# Earlier tiers are the better sign of demand: sales may be money.
QUANTITY_TIERS = (
    r"demand[ae]?|nachfrage|bedarf",
    r"quantit\w+|qty|qte|units|pieces|pcs|\w*menge|stuck|anzahl|cantidad|unidades|aantal|antall?",
    r"sales?|sold|absatz|verkauf\w*|ventes?|ventas?|vendite|vendas|salg|usage|consumption|verbrauch",
    r"orders|ordered|shipped|shipments|volume|count|cnt",
)
QUANTITY = "|".join(QUANTITY_TIERS)
# A header that ends in one of these is not the name of a product.
FIGURES = r"\w*price|\w*preis|prix|precio|costs?|revenue|forecast|inventory|temperature|pct"
PLANS_AND_STOCK = (
    r"forecast|fcst|prognose|budget|target|plan|planned|(?<!from )stock|inventory|\w*bestand"
)
NOT_DEMAND = (
    r"\w*price|\w*preis|prix|precio|costs?|profit|margin|discount|tax|vat|pct|percent\w*|share|"
    rf"{PLANS_AND_STOCK}|on hand|on order|available|lead|re ?order\w*|back ?order\w*|moq|"
    r"return\w*|retour\w*|refund\w*|cancel\w*|scrap\w*|damaged|lost|received|"
    r"per (case|pack|box|carton|pallet)|(last|prior|previous) \w+|"
    r"(pack|case|lot|batch) size|(case|qty|quantity) pack|pack (qty|quantity)|"
    r"\w*promo\w*|\w*holiday|temp|temperature|hour|minute|weekday|dayofweek|of week|unnamed|"
    r"min|max|minimum|maximum|median|std|normali[sz]ed|cumulative|ytd"
)
# These stand in for demand in a file that has nothing better.
STAND_INS = (
    r"revenue|turnover|umsatz|money|usd|eur|gbp|index|rate|mean|average|avg|"
    r"per (?!day|week|month|quarter|year)\w+"
)
PRODUCT = (
    r"sku|item|items|product|produkt|produit|producto|prodotto|article|articulo|articolo|plu|"
    r"artikel\w*|material\w*|matnr|part|stockcode|stock code|upc|ean|gtin|asin|series|unique id"
)
CLASS = r"category|family|group|type|class|status|colou?r"
GROUP = rf"{CLASS}|make|model|brand|dept|department|description|name|code|id|key"
PLACE = (
    r"store|shop|outlet|branch|warehouse|plant|site|location|depot|center|region|filiale|lager|"
    r"werks?"
)
DOCUMENT = (
    r"invoice\w*|order|transaction|receipt|customer\w*|client|kunde\w*|document|row|line|"
    r"(sales?|purchase) (order|invoice|doc|document|org|office|rep|person|channel)"
)
NUMBERING = r"id|code|no|nr|nbr|num|number|nummer|key|ref|reference"
QUALIFIER = (
    r"total|net|gross|daily|weekly|monthly|actuals?|order|unit|item|product|line|invoiced?|billed|"
    r"delivered|issued?|base|sum|of|in|num|number|kg|ea|per (day|week|month|quarter|year)"
)
SUMMARY = r"average|mean|mittelwert|moyenne|all (items|products|skus|stores)|(overall )?result"
_CALENDAR_QUALIFIER = (
    rf"{NUMBERING}|fiscal|financial|calendar|cal|iso|name|of|the|order|sales?|ship|delivery|"
    r"start\w*|end\w*|beginning|commencing"
)
_CALENDAR = "|".join([*UNITS.values(), DATE, "weekday|dayofweek|dow|wochentag|hour|minute"])


def plain(text: str) -> str:
    """Lower case without accents."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


@lru_cache(maxsize=64)
def words_of(header: str) -> str:
    """A header as plain words.

    >>> words_of("UnitPrice_EUR"), words_of("Année")
    ('unit price eur', 'annee')
    """
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z][a-zA-Z])", " ", header).replace("%", " pct ")
    return " ".join(re.findall(r"[^\W_]+", plain(spaced)))


def mentions(header: str, vocabulary: str) -> bool:
    return re.search(rf"\b({vocabulary})\b", words_of(header)) is not None


def says_only(header: str, vocabulary: str, fillers: str) -> bool:
    """Whether a header has a word of `vocabulary`, and nothing else but `fillers`.

    >>> says_only("Unit price (EUR)", "price", "unit"), says_only("Price list", "price", "unit")
    (True, False)
    """
    bare = re.sub(r"\(.*\)|\[.*\]", "", header)
    rest = words_of(bare)
    for known in (vocabulary, fillers):
        rest = re.sub(rf"\b({known})\b", "", rest)
    return mentions(bare, vocabulary) and not rest.strip()


def quantity_tier(header: str) -> int:
    """The first of `QUANTITY_TIERS` that a header mentions. '6 pieces' is the size of a pack."""
    name = re.sub(r"(?i)\d ?(pieces|pcs|units|count|st[uü]ck)", "", header)
    found = (tier for tier, vocabulary in enumerate(QUANTITY_TIERS) if mentions(name, vocabulary))
    return next(found, len(QUANTITY_TIERS))


def is_plain_quantity(header: str) -> bool:
    """'Net sales' and 'Units sold' are; 'Bonus qty' and 'Gift pieces' may be something else."""
    return says_only(header, QUANTITY, QUALIFIER) and not mentions(header, NOT_DEMAND)


def is_plain_time(header: str) -> bool:
    """'Fiscal year' and 'Day of week' are; 'Day cream' and the size 'M' are not."""
    is_name = len(header) > 1 or header == "t"
    return is_name and says_only(header, _CALENDAR, _CALENDAR_QUALIFIER)


def weekday_of(text: str) -> int | None:
    """0 for Monday, 6 for Sunday."""
    return WEEKDAYS.get(plain(text).rstrip("."))


@lru_cache(maxsize=1024)
def unit_of(word: str) -> str | None:
    return next((unit for unit, names in UNITS.items() if re.fullmatch(names, word)), None)


def time_role(header: str) -> str | None:
    """'date', a unit such as 'week', or None if the header does not name a time."""
    words = words_of(re.sub(r"\(.*\)", "", header)).split()
    if any(
        mentions(header, vocabulary)
        for vocabulary in (*QUANTITY_TIERS[:3], "cnt", "lead|of week|per")
    ):
        return "date" if mentions(header, "date|datum") else None
    units = [unit_of(word) for word in words if len(word) > 1 or header == "t"]
    role = next((unit for unit in UNITS if unit in units), None)
    return role or ("date" if mentions(header, DATE) else None)


def listed(names: Iterable[object], most: int = 6) -> str:
    """Names for a sentence, cut short if there are many."""
    quoted = [repr(str(name)[:60]) for name in names]
    rest = f" and {len(quoted) - most:,} more" if len(quoted) > most else ""
    return ", ".join(quoted[:most]) + rest


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
